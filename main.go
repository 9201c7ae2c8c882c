// Command quasiview shows and computes Lu–Chipman maps of Mueller images.
package main

import (
	"os"
	"runtime"

	"quasiview/internal/cli"
)

// Window systems take calls from the first thread only.
func init() { runtime.LockOSThread() }

func main() {
	program := cli.Program{Stdin: os.Stdin, Stdout: os.Stdout, Stderr: os.Stderr, Viewer: viewer}
	os.Exit(program.Run(os.Args[1:]))
}
