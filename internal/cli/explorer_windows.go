package cli

import (
	"github.com/inconshreveable/mousetrap"
	"github.com/spf13/cobra"
	"golang.org/x/sys/windows"
)

// Cobra would answer a double click with "This is a command line tool", and exit.
func init() { cobra.MousetrapHelpText = "" }

// leaveConsole closes the console that Explorer opens beside the viewer. A
// message there would vanish with the program, so it goes to a dialog instead.
func (p *Program) leaveConsole() {
	if mousetrap.StartedByExplorer() {
		_, _, _ = windows.NewLazySystemDLL("kernel32.dll").NewProc("FreeConsole").Call() // A console that stays does no harm.
		p.Stderr = dialogWriter{}
	}
}

type dialogWriter struct{}

func (dialogWriter) Write(message []byte) (int, error) {
	text, err := windows.UTF16PtrFromString(string(message))
	if err == nil {
		_, err = windows.MessageBox(0, text, windows.StringToUTF16Ptr("quasiview"), windows.MB_ICONERROR)
	}
	return len(message), err
}
