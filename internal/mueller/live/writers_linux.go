package live

import (
	"errors"
	"os"

	"golang.org/x/sys/unix"
)

// beingWritten reports whether a program has the file open for writing, and
// whether the system could say. Linux grants a read lease only if none has.
func beingWritten(path string) (writing, known bool) {
	file, err := os.OpenFile(path, os.O_RDONLY|unix.O_NONBLOCK, 0)
	if err != nil {
		return false, false
	}
	defer file.Close() // This ends the lease.
	var system unix.Statfs_t
	if unix.Fstatfs(int(file.Fd()), &system) != nil || remote[uint32(system.Type)] {
		return false, false
	}
	_, err = unix.FcntlInt(file.Fd(), unix.F_SETLEASE, unix.F_RDLCK)
	writing = errors.Is(err, unix.EAGAIN)
	return writing, writing || err == nil
}

// remote file systems have writers that this machine does not know of.
var remote = map[uint32]bool{
	unix.NFS_SUPER_MAGIC: true, unix.CIFS_SUPER_MAGIC: true, unix.SMB2_SUPER_MAGIC: true,
	unix.FUSE_SUPER_MAGIC: true, unix.V9FS_MAGIC: true, unix.CEPH_SUPER_MAGIC: true,
}
