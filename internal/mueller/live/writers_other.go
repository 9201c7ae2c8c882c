//go:build !linux && !windows

package live

// beingWritten cannot tell here whether a program has the file open for writing.
func beingWritten(string) (writing, known bool) { return false, false }
