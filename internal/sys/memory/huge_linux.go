package memory

import "golang.org/x/sys/unix"

// preferHugePages gives advice, which the kernel is free to refuse.
func preferHugePages(data []byte) { _ = unix.Madvise(data, unix.MADV_HUGEPAGE) }
