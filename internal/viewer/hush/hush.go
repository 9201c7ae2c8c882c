// Package hush silences the standard logger while packages initialise. Fyne
// complains there about the locale "C", which servers have, and would do so on
// every command. Go initialises ready packages in the order of their paths, and
// this one is ready before text/template, which Fyne's translations need.
package hush

import (
	"io"
	"log"
	"os"
)

func init() { Begin() }

// Begin silences the logger.
func Begin() { log.SetOutput(io.Discard) }

// End lets the logger speak again.
func End() { log.SetOutput(os.Stderr) }
