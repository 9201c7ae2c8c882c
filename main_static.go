//go:build !cgo

package main

import (
	"context"

	"quasiview/internal/viewer/session"
)

// Without cgo there is no window: the program is the command line alone.
var viewer func(context.Context, session.Launch) error
