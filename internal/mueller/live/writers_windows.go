package live

import (
	"errors"

	"golang.org/x/sys/windows"
)

// beingWritten reports whether a program has the file open for writing, and
// whether the system could say. Windows refuses to share it otherwise.
func beingWritten(path string) (writing, known bool) {
	name, err := windows.UTF16PtrFromString(path)
	if err != nil {
		return false, false
	}
	handle, err := windows.CreateFile(name, windows.GENERIC_READ, windows.FILE_SHARE_READ|windows.FILE_SHARE_DELETE, nil, windows.OPEN_EXISTING, 0, 0)
	if err != nil {
		writing = errors.Is(err, windows.ERROR_SHARING_VIOLATION)
		return writing, writing
	}
	return false, windows.CloseHandle(handle) == nil
}
