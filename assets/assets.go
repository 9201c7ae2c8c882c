// Package assets holds the icon and the colour tables.
package assets

import _ "embed"

// Icon is the program's icon, as SVG.
//
//go:embed quasiview.svg
var Icon []byte
