package chooser

import (
	"context"
	"fmt"
	"runtime"
	"strings"
	"syscall"
	"unsafe"

	"golang.org/x/sys/windows"
)

var (
	coCreateInstance = windows.NewLazySystemDLL("ole32.dll").NewProc("CoCreateInstance")
	itemFromName     = windows.NewLazySystemDLL("shell32.dll").NewProc("SHCreateItemFromParsingName")

	openDialogClass = windows.GUID{Data1: 0xdc1c5a9c, Data2: 0xe88a, Data3: 0x4dde, Data4: [8]byte{0xa5, 0xa1, 0x60, 0xf8, 0x2a, 0x20, 0xae, 0xf7}}
	saveDialogClass = windows.GUID{Data1: 0xc0b4e2f3, Data2: 0xba21, Data3: 0x4773, Data4: [8]byte{0x8d, 0xba, 0x33, 0x5e, 0xc9, 0x46, 0xeb, 0x8b}}
	iFileDialog     = windows.GUID{Data1: 0x42f85136, Data2: 0xdb7e, Data3: 0x439c, Data4: [8]byte{0x85, 0xf1, 0xe4, 0x07, 0x5d, 0x13, 0x5f, 0xc8}}
	iShellItem      = windows.GUID{Data1: 0x43826d1e, Data2: 0xe718, Data3: 0x42ee, Data4: [8]byte{0xbc, 0x55, 0xa1, 0xe2, 0x61, 0xc3, 0x7b, 0xfe}}
)

// method is a place in the table of IFileDialog or IShellItem.
type method int

const (
	release             method = 2
	show                method = 3
	setFileTypes        method = 4
	setOptions          method = 9
	setFolder           method = 12
	setFileName         method = 15
	setTitle            method = 17
	getResult           method = 20
	setDefaultExtension method = 22

	getDisplayName method = 5 // of IShellItem
)

const (
	overwritePrompt = 0x2
	noChangeDir     = 0x8
	pickFolders     = 0x20
	forceFileSystem = 0x40
	pathMustExist   = 0x800
	fileMustExist   = 0x1000

	fileSystemPath = 0x80058000 // SIGDN_FILESYSPATH, which is \\server\share\… on a share
	cancelled      = 0x800704c7
)

// object is a COM object.
type object struct {
	methods *[setDefaultExtension + 1]uintptr
}

// call returns an HRESULT.
//
//go:uintptrescapes
func (o *object) call(m method, args ...uintptr) uint32 {
	result, _, _ := syscall.SyscallN(o.methods[m], append([]uintptr{uintptr(unsafe.Pointer(o))}, args...)...)
	return uint32(result)
}

func wide(text string) *uint16 {
	p, _ := windows.UTF16PtrFromString(strings.ReplaceAll(text, "\x00", ""))
	return p
}

func failure(result uint32) error { return fmt.Errorf("the file dialog failed with code %#x", result) }

// Available reports whether Ask is worth trying.
func Available() bool { return true }

// Ask blocks until the user has chosen a path, which is empty if they cancelled.
// Windows disables the parent meanwhile, so only the dialog itself can cancel.
func Ask(_ context.Context, r Request) (string, error) {
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	err := windows.CoInitializeEx(0, windows.COINIT_APARTMENTTHREADED|windows.COINIT_DISABLE_OLE1DDE)
	if err != nil && err != syscall.Errno(windows.S_FALSE) {
		return "", err
	}
	defer windows.CoUninitialize()

	class := &openDialogClass
	if r.Goal == NewFile {
		class = &saveDialogClass
	}
	var dialog, item *object
	if result, _, _ := coCreateInstance.Call(uintptr(unsafe.Pointer(class)), 0, windows.CLSCTX_INPROC_SERVER,
		uintptr(unsafe.Pointer(&iFileDialog)), uintptr(unsafe.Pointer(&dialog))); dialog == nil {
		return "", failure(uint32(result))
	}
	defer dialog.call(release)
	r.prepare(dialog)
	if result := dialog.call(show, r.Parent); result == cancelled {
		return "", nil
	} else if result != 0 {
		return "", failure(result)
	}
	if result := dialog.call(getResult, uintptr(unsafe.Pointer(&item))); result != 0 {
		return "", failure(result)
	}
	defer item.call(release)
	var path *uint16
	if result := item.call(getDisplayName, fileSystemPath, uintptr(unsafe.Pointer(&path))); result != 0 {
		return "", failure(result)
	}
	defer windows.CoTaskMemFree(unsafe.Pointer(path))
	return windows.UTF16PtrToString(path), nil
}

// prepare ignores failures, since the dialog serves without any one of these.
func (r Request) prepare(dialog *object) {
	options := map[Goal]uintptr{File: fileMustExist, Folder: pickFolders, NewFile: overwritePrompt}[r.Goal]
	dialog.call(setOptions, options|noChangeDir|forceFileSystem|pathMustExist)
	dialog.call(setTitle, uintptr(unsafe.Pointer(wide(r.Title))))
	dialog.call(setFileName, uintptr(unsafe.Pointer(wide(r.Name))))
	var folder *object
	_, _, _ = itemFromName.Call(uintptr(unsafe.Pointer(wide(r.Folder))), 0, uintptr(unsafe.Pointer(&iShellItem)), uintptr(unsafe.Pointer(&folder)))
	if folder != nil {
		dialog.call(setFolder, uintptr(unsafe.Pointer(folder)))
		folder.call(release)
	}
	if len(r.Extensions) == 0 {
		return
	}
	type filterSpec struct{ name, patterns *uint16 }
	var specs []filterSpec
	for _, f := range r.Filters() {
		specs = append(specs, filterSpec{wide(f.String()), wide("*" + strings.Join(f, ";*"))})
	}
	dialog.call(setFileTypes, uintptr(len(specs)), uintptr(unsafe.Pointer(&specs[0])))
	if r.Goal == NewFile { // With this, the name's ending follows the chosen type.
		dialog.call(setDefaultExtension, uintptr(unsafe.Pointer(wide(r.Extensions[0][1:]))))
	}
}
