package memory

import (
	"os"
	"strings"
	"testing"
	"testing/fstest"

	"golang.org/x/sys/unix"
)

func TestTheTightestLimitCounts(t *testing.T) {
	for want, files := range map[int64]map[string]string{
		9 << 10: {"proc/self/cgroup": "0::/a\n", "sys/fs/cgroup/a/memory.max": "max\n"},
		700: { // version 2, with the limit on a parent
			"proc/self/cgroup": "0::/a/b\n", "sys/fs/cgroup/a/b/memory.max": "max\n", "sys/fs/cgroup/a/memory.max": "1000\n",
			"sys/fs/cgroup/a/memory.current": "900\n", "sys/fs/cgroup/a/memory.stat": "anon 300\ninactive_file 500\nactive_file 100\n",
		},
		1500: { // version 1, in a container
			"proc/self/cgroup": "5:cpu:/x\n4:memory:/docker/x\n", "sys/fs/cgroup/memory/memory.limit_in_bytes": "2000\n",
			"sys/fs/cgroup/memory/memory.usage_in_bytes": "600\n", "sys/fs/cgroup/memory/memory.stat": "inactive_file 7\ntotal_inactive_file 100\n",
		},
	} {
		root := fstest.MapFS{"proc/meminfo": {Data: []byte("MemFree: 1 kB\nMemAvailable:   9 kB\n")}}
		for name, text := range files {
			root[name] = &fstest.MapFile{Data: []byte(text)}
		}
		if got := tightest(limitsIn(root)).room; got != want {
			t.Errorf("room for %d bytes, not %d", got, want)
		}
	}
}

func TestTheProcessLimitIsKept(t *testing.T) {
	var before unix.Rlimit
	if err := unix.Getrlimit(unix.RLIMIT_AS, &before); err != nil {
		t.Fatal(err)
	}
	kB, _ := number(os.DirFS("/"), "proc/self/status", "VmSize:")
	if err := unix.Setrlimit(unix.RLIMIT_AS, &unix.Rlimit{Cur: uint64(kB<<10 + 400e6), Max: before.Max}); err != nil {
		t.Fatal(err)
	}
	defer func() {
		_ = unix.Setrlimit(unix.RLIMIT_AS, &before)
		if recover() == nil {
			t.Error("a buffer beyond the limit was granted")
		}
	}()
	if err := Require(100e6); err != nil {
		t.Error(err)
	}
	if err := Require(500e6); err == nil || !strings.Contains(err.Error(), "ulimit -v") {
		t.Errorf("got %v", err)
	}
	Resized([]uint8(nil), 500e6)
}

func BenchmarkRequire(b *testing.B) {
	for b.Loop() {
		_ = Require(2 * slight)
	}
}
