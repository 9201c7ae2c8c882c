//go:build cgo

package main

import "quasiview/ui"

var viewer = ui.Run
