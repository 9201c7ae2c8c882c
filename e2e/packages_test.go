package e2e

import (
	"debug/elf"
	"image"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"quasiview/internal/format/ndarray"
	"quasiview/internal/measure/metrics"
	"quasiview/internal/testkit"
	"quasiview/lupchipman"
)

// built returns the one package that matches, or skips the test.
func built(t *testing.T, pattern string) string {
	dir := os.Getenv("QUASIVIEW_PACKAGES")
	if dir == "" {
		t.Skip("skipped: `make test-packages` builds the packages and runs this")
	}
	return only(t, filepath.Join(dir, pattern))
}

func only(t *testing.T, pattern string) string {
	t.Helper()
	found, _ := filepath.Glob(pattern)
	if len(found) != 1 {
		t.Fatalf("%s matches %q", pattern, found)
	}
	return found[0]
}

func (d *desk) result(name string) *lupchipman.Result {
	arrays := testkit.Archive(d, filepath.Join(d.dir, name))
	mask := arrays["valid"]
	mask.Type.Kind = ndarray.Uint
	r := &lupchipman.Result{Height: mask.Shape[0], Width: mask.Shape[1]}
	for _, m := range lupchipman.Maps() {
		r.Data = append(r.Data, testkit.Values(d, arrays[m.String()])...)
	}
	for _, v := range testkit.Values(d, mask) {
		r.Valid = append(r.Valid, v != 0)
	}
	return r
}

// decomposes holds a packaged program to this checkout's reference engine, on
// the measured scan if there is one. It leaves the capture as in.npy.
func (d *desk) decomposes(command ...string) {
	d.Helper()
	if os.Getenv("QUASIVIEW_TESTDATA") == "" {
		d.run(program, "phantom", "-o", "in.npy", "--size", "97x129")
	} else {
		d.run("cp", testkit.Measured(d, "horao_scan.npy"), "in.npy")
	}
	for _, model := range []string{"exact", "lienn-rnn"} {
		d.run(program, "decompose", "in.npy", "-o", "want.npz", "--model", model, "--engine", "reference")
		d.run(command[0], slices.Concat(command[1:], []string{"decompose", "in.npy", "-o", "got.npz", "--model", model})...)
		if a := metrics.Agree(d.result("got.npz"), d.result("want.npz")); !a.Passes() {
			d.Errorf("%s: %+v", model, a)
		}
	}
}

// isInstalled checks a prefix as a desktop uses it.
func (d *desk) isInstalled(prefix string) {
	d.Helper()
	if complaints := d.run("desktop-file-validate", filepath.Join(prefix, "share/applications/quasiview.desktop")); complaints != "" {
		d.Error(complaints)
	}
	for _, name := range []string{"icons/hicolor/scalable/apps/quasiview.svg", "bash-completion/completions/quasiview", "doc/quasiview/docs/images/viewer.png", "man/man1/quasiview.1*", "mime/packages/quasiview.xml"} {
		only(d.T, filepath.Join(prefix, "share", name))
	}
	installed := filepath.Join(prefix, "bin/quasiview")
	d.decomposes(installed)
	v := d.start("in.npy", installed, "in.npy")
	d.colourful(leftPane)
	d.run("xdotool", "search", "--onlyvisible", "--class", "^quasiview$") // which ties the window to its desktop entry
	d.xdo("key ctrl+q")
	v.endsCleanly()
}

func (d *desk) credits(folder string, modules ...string) {
	d.Helper()
	text, err := os.ReadFile(filepath.Join(folder, "third-party-licences.txt"))
	testkit.Must(d, err)
	for _, module := range modules {
		if !strings.Contains(string(text), "==== "+module) {
			d.Errorf("%s lacks the licence of %s", folder, module)
		}
	}
}

func TestPackageForDebian(t *testing.T) {
	deb, d := built(t, "*.deb"), newDesk(t)
	if depends := d.run("dpkg-deb", "--field", deb, "Depends"); !strings.Contains(depends, "libgl1") {
		t.Errorf("it depends on %s", depends)
	}
	d.run("dpkg-deb", "--extract", deb, "root")
	d.isInstalled(filepath.Join(d.dir, "root/usr"))
}

func TestPackageAsATarball(t *testing.T) {
	tarball, d := built(t, "quasiview-[0-9]*.tar.gz"), newDesk(t)
	d.run("tar", "--strip-components=1", "-xf", tarball)
	d.isInstalled(d.dir)
	d.credits(filepath.Join(d.dir, "share/doc/quasiview"), "fyne.io/fyne", "gonum.org/v1/gonum", "github.com/go-gl/glfw")
}

func TestPackagesOfTheCommandLine(t *testing.T) {
	for architecture, emulator := range map[string]string{"amd64": "env", "arm64": "qemu-aarch64"} {
		t.Run(architecture, func(t *testing.T) {
			d := folder(t)
			d.run("tar", "--strip-components=1", "-xf", built(t, "quasiview-cli-*-"+architecture+".tar.gz"))
			file, err := elf.Open(filepath.Join(d.dir, "quasiview"))
			testkit.Must(t, err)
			if libraries, err := file.ImportedLibraries(); len(libraries) > 0 || err != nil {
				t.Errorf("it needs %v, %v", libraries, err)
			}
			testkit.Must(t, file.Close())
			d.decomposes(emulator, "./quasiview")
			d.credits(d.dir, "gonum.org/v1/gonum")
		})
	}
}

func TestPackageForWindows(t *testing.T) {
	archive, d := built(t, "*.zip"), newDesk(t)
	d.run("unzip", "-q", archive)
	exe := only(t, filepath.Join(d.dir, "*/quasiview.exe"))
	d.credits(filepath.Dir(exe), "fyne.io/fyne")
	prefix := t.TempDir()
	d.env = append(d.env, "WINEPREFIX="+prefix, "WINEDEBUG=-all", "WINEDLLOVERRIDES=mscoree,mshtml=") // Wine would offer to download those two.
	testkit.Must(t, d.command("wineserver", "--persistent").Run())
	t.Cleanup(func() { _ = d.command("sh", "-c", "wineserver --kill; wineserver --wait").Run() })
	testkit.Must(t, d.command("wineboot").Run())
	library := filepath.Join(prefix, "drive_c/windows/system32/bcryptprimitives.dll")
	if _, err := os.Stat(library); err != nil {
		(&desk{T: t, dir: "testdata"}).run("x86_64-w64-mingw32-gcc", "-shared", "-o", library, "bcryptprimitives.c")
	}
	d.decomposes("wine", exe)
	timed, err := d.command("wine", exe, "bench", "in.npy", "--model", "exact", "--engine", "cpu", "--time", "1ms", "--json").Output()
	if err != nil || !strings.Contains(string(timed), `"median_ms"`) || strings.Contains(string(timed), `"median_ms": 0,`) {
		t.Errorf("the clock is too coarse for a small frame: %v\n%s", err, timed)
	}

	// Explorer is the parent, as after a double click.
	d.start("Wine desktop", "wine", "explorer", "/desktop=shell,1280x720", exe, "in.npy")
	d.colourful(leftPane.Add(image.Pt(0, 30)))
}

func TestPackageByMakeInstall(t *testing.T) {
	built(t, "SHA256SUMS")
	d := newDesk(t)
	prefix := filepath.Join(d.dir, "a prefix")
	checkout := &desk{T: t, dir: ".."}
	checkout.run("make", "install", "PREFIX="+prefix)
	d.isInstalled(prefix)
	checkout.run("make", "uninstall", "PREFIX="+prefix)
	testkit.Must(t, filepath.WalkDir(prefix, func(path string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			t.Errorf("%s is left", path)
		}
		return err
	}))
}

func TestPackageForPython(t *testing.T) {
	checkout, err := filepath.Abs("..")
	testkit.Must(t, err)
	for name, source := range map[string]string{"wheel": built(t, "*-linux_*.whl"), "git": "git+file://" + checkout} {
		t.Run(name, func(t *testing.T) {
			d := folder(t)
			d.env = os.Environ() // The Go toolchain needs its caches.
			d.run(os.Getenv("PYTHON"), "-m", "venv", "--system-site-packages", "venv")
			d.run("venv/bin/pip", "install", "--no-index", source)
			d.run(program, "phantom", "-o", "in.npy", "--size", "97x129")
			d.run(program, "decompose", "in.npy", "-o", "want.npz", "--engine", "reference")
			d.run("venv/bin/python", "-c", "import numpy, quasiview as q; numpy.savez('got.npz', **q.decompose(q.read('in.npy')))")
			if a := metrics.Agree(d.result("got.npz"), d.result("want.npz")); !a.Passes() {
				t.Errorf("%+v", a)
			}
		})
	}
	d := folder(t)
	d.run("unzip", "-q", built(t, "*-win_amd64.whl"))
	d.credits(only(t, filepath.Join(d.dir, "*.dist-info")), "gonum.org/v1/gonum")
	if exports := d.run("x86_64-w64-mingw32-objdump", "-p", "quasiview/engine.dll"); !strings.Contains(exports, "quasiviewDecompose") {
		t.Error("the Windows library exports nothing")
	}
}
