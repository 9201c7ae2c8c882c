// Package assets holds the icons and the colour tables.
package assets

import "embed"

// Icon is the program's icon, as SVG.
//
//go:embed quasiview.svg
var Icon []byte

//go:embed tools
var tools embed.FS

// ToolIcon returns the SVG of the tool that draws a shape, or nil.
func ToolIcon(shape string) []byte {
	svg, _ := tools.ReadFile("tools/" + shape + ".svg") // Only an unknown name can fail.
	return svg
}
