package e2e

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"quasiview/internal/testkit"
)

func folder(t *testing.T) *desk { return &desk{T: t, dir: t.TempDir()} }

func (d *desk) holdsOnly(older string, names ...string) {
	d.Helper()
	entries, _ := os.ReadDir(d.dir)
	if got, _ := os.ReadFile(filepath.Join(d.dir, "out")); string(got) != older || len(entries) != len(names) {
		d.Errorf("out has %d bytes, and the folder holds %v", len(got), entries)
	}
}

func TestAFullDiskKeepsTheOlderFile(t *testing.T) {
	d := folder(t)
	d.run(program, "phantom", "-o", "in.npy", "--size", "100x100")
	testkit.Must(t, os.WriteFile(filepath.Join(d.dir, "out"), []byte("older"), 0o600))
	output, err := d.command("sh", "-c", `ulimit -f 100; exec "$0" decompose in.npy -o out`, program).CombinedOutput()
	if err == nil || !strings.Contains(string(output), "write out:") || !strings.Contains(string(output), "free some space") {
		t.Errorf("%v: %s", err, output)
	}
	d.holdsOnly("older", "in.npy", "out")
}

func TestAKillInMidWriteKeepsTheOlderFile(t *testing.T) {
	d := folder(t)
	testkit.Must(t, os.WriteFile(filepath.Join(d.dir, "out"), []byte("older"), 0o600))
	cmd := d.command(program, "phantom", "-o", "out", "--size", "20x20", "--frames", "100000")
	testkit.Must(t, cmd.Start())
	for written := 0; written < 1<<20; time.Sleep(time.Millisecond) {
		counts, err := os.ReadFile(fmt.Sprintf("/proc/%d/io", cmd.Process.Pid))
		testkit.Must(t, err)
		_, _ = fmt.Sscanf(string(counts), "rchar: %d\nwchar: %d", new(int), &written)
	}
	testkit.Must(t, cmd.Process.Signal(syscall.SIGKILL))
	testkit.Fails(t, cmd.Wait(), "killed")
	d.holdsOnly("older", "out")
}

func TestMemoryDoesNotGrowWithTheFrames(t *testing.T) {
	d := folder(t)
	peak := func(frames string) int64 {
		d.run(program, "phantom", "-o", "in.npy", "--size", "100x150", "--frames", frames)
		cmd := d.command(program, "decompose", "in.npy", "-o", "out.npz")
		testkit.Must(t, cmd.Run())
		return cmd.ProcessState.SysUsage().(*syscall.Rusage).Maxrss
	}
	// The longer sequence has 80 MB more results.
	if few, many := peak("3"), peak("123"); many > few+20<<10 {
		t.Errorf("%d kB for 3 frames, %d kB for 123", few, many)
	}
}

func TestCtrlCKeepsTheBestWeights(t *testing.T) {
	d := folder(t)
	cmd := d.command(program, "train", "-o", "w.npz", "--steps", "20", "--pool", "2000", "--epochs", "100000")
	log, err := os.Create(filepath.Join(d.dir, "log"))
	testkit.Must(t, err)
	cmd.Stderr = log
	testkit.Must(t, cmd.Start())
	logged := func(word string) bool {
		text, _ := os.ReadFile(log.Name())
		return strings.Contains(string(text), word)
	}
	testkit.Eventually(t, "the third epoch", func() bool { return logged("epoch 3 ") })
	testkit.Must(t, cmd.Process.Signal(syscall.SIGINT))
	if err := cmd.Wait(); cmd.ProcessState.ExitCode() != 1 || !logged("is in w.npz") {
		t.Errorf("training ended with %v", err)
	}
	d.run(program, "bench", "--weights", "w.npz", "--model", "lienn", "--engine", "cpu", "--time", "1ms")
}
