package memory

import (
	"unsafe"

	"golang.org/x/sys/windows"
)

var globalMemoryStatus = windows.NewLazySystemDLL("kernel32.dll").NewProc("GlobalMemoryStatusEx")

// systemLimits gives what can still be committed, beyond which an allocation fails.
func systemLimits() []limit {
	var status struct { // MEMORYSTATUSEX
		length, _          uint32
		_, _, _, available uint64
		_                  [3]uint64
	}
	status.length = uint32(unsafe.Sizeof(status))
	if ok, _, _ := globalMemoryStatus.Call(uintptr(unsafe.Pointer(&status))); ok == 0 {
		return nil
	}
	return []limit{freeMemory(int64(status.available))}
}

func processLimits() []limit { return nil }
