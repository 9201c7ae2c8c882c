//go:build !windows

package cli

// leaveConsole has nothing to do: only Windows opens a console for a double click.
func (*Program) leaveConsole() {}
