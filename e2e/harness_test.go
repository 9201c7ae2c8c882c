package e2e

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"fmt"
	"image"
	"image/color"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"runtime/debug"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"quasiview/internal/testkit"
)

var program string

func TestMain(m *testing.M) {
	dir, err := os.MkdirTemp("", "quasiview")
	if err != nil {
		panic(err)
	}
	program = filepath.Join(dir, "quasiview")
	status := 1
	build, _ := debug.ReadBuildInfo()
	race := fmt.Sprint("-race=", slices.Contains(build.Settings, debug.BuildSetting{Key: "-race", Value: "true"}))
	if output, err := exec.Command("go", "build", race, "-o", program, "..").CombinedOutput(); err != nil {
		fmt.Printf("%s%v\n", output, err)
	} else {
		status = m.Run()
	}
	_ = os.RemoveAll(dir)
	os.Exit(status)
}

// desk is an X server and a home folder of a test's own.
type desk struct {
	*testing.T
	dir   string
	env   []string
	stdin io.Reader
}

func newDesk(t *testing.T) *desk {
	d := &desk{T: t, dir: t.TempDir()}
	server := exec.Command("Xvfb", "-displayfd", "1", "-screen", "0", "1280x720x24", "-fbdir", d.dir, "-nolisten", "tcp", "-noreset")
	announcement, err := server.StdoutPipe()
	testkit.Must(t, err)
	if err := server.Start(); err != nil {
		t.Fatalf("%v (`make test` installs Xvfb)", err)
	}
	t.Cleanup(func() {
		_ = server.Process.Signal(syscall.SIGTERM)
		_ = server.Wait()
	})
	number, err := bufio.NewReader(announcement).ReadString('\n')
	testkit.Must(t, err)
	d.env = []string{"DISPLAY=:" + strings.TrimSpace(number), "HOME=" + d.dir, "PATH=" + os.Getenv("PATH"), "LANG=C", "FYNE_SCALE=1"}
	return d
}

func (d *desk) command(name string, args ...string) *exec.Cmd {
	cmd := exec.Command(name, args...)
	cmd.Dir, cmd.Env = d.dir, d.env
	return cmd
}

func (d *desk) run(name string, args ...string) string {
	d.Helper()
	output, err := d.command(name, args...).CombinedOutput()
	if err != nil {
		d.Fatalf("%s %v: %v\n%s", name, args, err, output)
	}
	return string(output)
}

func (d *desk) xdo(line string) {
	d.Helper()
	d.run("xdotool", strings.Fields(line)...)
}

// viewer is a running window.
type viewer struct {
	*desk
	cmd    *exec.Cmd
	output bytes.Buffer
	exited chan error
}

// open starts the viewer and waits for its title.
func (d *desk) open(title string, args ...string) *viewer { return d.start(title, program, args...) }

func (d *desk) start(title, name string, args ...string) *viewer {
	v := &viewer{desk: d, cmd: d.command(name, args...), exited: make(chan error, 1)}
	v.cmd.Stdin = d.stdin
	v.cmd.Stdout, v.cmd.Stderr = &v.output, &v.output
	testkit.Must(d, v.cmd.Start())
	go func() { v.exited <- v.cmd.Wait() }()
	d.Cleanup(func() { _ = v.cmd.Process.Kill() })
	d.xdo("windowmove " + v.window(title) + " 0 0 windowfocus --sync " + v.window(title) + " mousemove 640 690")
	return v
}

// window waits for a window with that title and returns its id.
func (v *viewer) window(title string) string {
	var id []byte
	testkit.Eventually(v, "the window "+title, func() bool {
		if len(v.exited) > 0 {
			v.Fatalf("the viewer ended: %v\n%s", <-v.exited, &v.output)
		}
		id, _ = v.command("xdotool", "search", "--onlyvisible", "--name", title).Output()
		return len(id) > 0
	})
	return strings.TrimSpace(string(id))
}

// endsCleanly demands status 0 and not a word of output.
func (v *viewer) endsCleanly() {
	v.Helper()
	testkit.Eventually(v, "the viewer to end", func() bool { return len(v.exited) > 0 })
	if err := <-v.exited; err != nil || v.output.Len() > 0 {
		v.Errorf("the viewer ended with %v:\n%s", err, &v.output)
	}
}

// screen reads part of Xvfb's frame buffer, which is an XWD file.
func (d *desk) screen(area image.Rectangle) *image.RGBA {
	file, err := os.ReadFile(filepath.Join(d.dir, "Xvfb_screen0"))
	testkit.Must(d, err)
	field := func(i int) int { return int(binary.BigEndian.Uint32(file[4*i:])) }
	pixels, stride := file[field(0)+12*field(19):], field(12)
	shot := image.NewRGBA(area)
	for y := area.Min.Y; y < area.Max.Y; y++ {
		for x := area.Min.X; x < area.Max.X; x++ {
			p := pixels[y*stride+4*x:]
			shot.SetRGBA(x, y, color.RGBA{p[2], p[1], p[0], 255})
		}
	}
	return shot
}

// differs is the share of pixels that are not the same.
func differs(a, b *image.RGBA) float64 {
	count := 0
	for i := 0; i < len(a.Pix); i += 4 {
		if [4]byte(a.Pix[i:]) != [4]byte(b.Pix[i:]) {
			count++
		}
	}
	return float64(4*count) / float64(len(a.Pix))
}

// settled waits until an area shows something else than before, and holds still.
func (d *desk) settled(what string, before *image.RGBA) *image.RGBA {
	d.Helper()
	var shot *image.RGBA
	testkit.Eventually(d, what, func() bool {
		if shot = d.screen(before.Rect); differs(shot, before) < 0.2 {
			return false
		}
		time.Sleep(400 * time.Millisecond)
		return differs(shot, d.screen(before.Rect)) == 0
	})
	return shot
}

// colourful waits until an area shows a map, not the plain window.
func (d *desk) colourful(area image.Rectangle) *image.RGBA {
	d.Helper()
	testkit.Eventually(d, "a map", func() bool {
		seen := map[[4]byte]bool{}
		for pixels := d.screen(area).Pix; len(pixels) > 0; pixels = pixels[4:] {
			seen[[4]byte(pixels)] = true
		}
		return len(seen) > 100
	})
	return d.settled("a still picture", image.NewRGBA(area))
}
