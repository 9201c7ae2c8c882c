package memory

import (
	"io/fs"
	"math"
	"os"
	"path"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/sys/unix"
)

// arena is the step in which the runtime takes address space.
const arena = 64 << 20

func systemLimits() []limit { return limitsIn(os.DirFS("/")) }

// limitsIn reads the free memory, and the limits of the cgroup and of those above it.
func limitsIn(root fs.FS) (limits []limit) {
	if kB, found := number(root, "proc/meminfo", "MemAvailable:"); found {
		limits = append(limits, freeMemory(kB<<10))
	}
	groups, _ := fs.ReadFile(root, "proc/self/cgroup")
	for line := range strings.Lines(string(groups)) {
		_, line, _ = strings.Cut(strings.TrimSpace(line), ":")
		controllers, group, _ := strings.Cut(line, ":")
		mount, most, current, prefix := "sys/fs/cgroup", "memory.max", "memory.current", ""
		if slices.Contains(strings.Split(controllers, ","), "memory") { // version 1
			mount, most, current, prefix = "sys/fs/cgroup/memory", "memory.limit_in_bytes", "memory.usage_in_bytes", "total_"
		} else if controllers != "" {
			continue
		}
		// In a container, the mount may itself be the group.
		for dir := path.Join(mount, group); strings.HasPrefix(dir, mount); dir = path.Dir(dir) {
			if room, found := number(root, path.Join(dir, most), ""); found && room < math.MaxInt64/2 {
				used, _ := number(root, path.Join(dir, current), "")
				for _, cache := range []string{"active_file", "inactive_file"} { // The kernel drops these when it must.
					size, _ := number(root, path.Join(dir, "memory.stat"), prefix+cache)
					used -= size
				}
				limits = append(limits, limit{room: room - max(used, 0), where: "left under the cgroup's limit", remedy: "give the container or job more"})
			}
		}
	}
	return limits
}

func processLimits() (limits []limit) {
	for _, l := range []struct {
		resource      int
		used, command string
	}{{unix.RLIMIT_AS, "VmSize:", "ulimit -v"}, {unix.RLIMIT_DATA, "VmData:", "ulimit -d"}} {
		var most unix.Rlimit
		if unix.Getrlimit(l.resource, &most) == nil && most.Cur < math.MaxInt64 {
			kB, _ := number(os.DirFS("/"), "proc/self/status", l.used)
			limits = append(limits, limit{int64(most.Cur) - kB<<10 - arena, "left under the process's limit", "raise `" + l.command + "`", true})
		}
	}
	return limits
}

// number reads the one that follows a label in a file or, with no label, the first.
func number(root fs.FS, name, label string) (int64, bool) {
	text, _ := fs.ReadFile(root, name) // A missing file sets no limit.
	words := append([]string{""}, strings.Fields(string(text))...)
	i := slices.Index(words, label)
	if i < 0 || i+1 == len(words) {
		return 0, false
	}
	n, err := strconv.ParseInt(words[i+1], 10, 64)
	return n, err == nil
}
