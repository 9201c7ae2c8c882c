// Package csvtext keeps users' text from running as a spreadsheet formula.
package csvtext

import "strings"

// Cell returns text for a CSV cell. Spreadsheets run a cell that begins with
// one of a few signs, and take an apostrophe before it to mean plain text.
func Cell(text string) string {
	if trimmed := strings.TrimLeft(text, " \t\r\n"); trimmed != "" && strings.ContainsAny(trimmed[:1], "=+-@") {
		return "'" + text
	}
	return text
}
