package metrics

import (
	"time"
	"unsafe"

	"golang.org/x/sys/windows"
)

var (
	kernel           = windows.NewLazySystemDLL("kernel32.dll")
	counter          = kernel.NewProc("QueryPerformanceCounter")
	counterFrequency = kernel.NewProc("QueryPerformanceFrequency")
)

// clock reads the performance counter. Package time moves in steps of up to
// 16 ms on Windows, and a frame takes one.
func clock() time.Duration {
	var ticks, perSecond int64
	// Neither call can fail.
	_, _, _ = counter.Call(uintptr(unsafe.Pointer(&ticks)))
	_, _, _ = counterFrequency.Call(uintptr(unsafe.Pointer(&perSecond)))
	return time.Duration(ticks/perSecond)*time.Second + time.Duration(ticks%perSecond*int64(time.Second)/perSecond)
}
