//go:build !windows

package chooser

import (
	"bufio"
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/godbus/dbus/v5"

	"quasiview/internal/testkit"
)

// privateBus starts a bus that can start no services, and makes it the session's.
func privateBus(t *testing.T) {
	dir := t.TempDir()
	config := filepath.Join(dir, "bus.conf")
	testkit.Must(t, os.WriteFile(config, fmt.Appendf(nil, `<busconfig><listen>unix:dir=%s</listen><policy context="default">
		<allow own="*"/><allow send_destination="*"/><allow receive_sender="*"/></policy></busconfig>`, dir), 0o600))
	daemon := exec.CommandContext(t.Context(), "dbus-daemon", "--config-file", config, "--print-address")
	output, err := daemon.StdoutPipe()
	testkit.Must(t, err)
	if err := daemon.Start(); err != nil {
		t.Skip(err)
	}
	before := busAddress
	t.Cleanup(func() { busAddress, _ = before, daemon.Wait() })
	address, err := bufio.NewReader(output).ReadString('\n')
	testkit.Must(t, err)
	busAddress = strings.TrimSpace(address)
	t.Setenv("SSH_CONNECTION", "")
}

const requestPath = portalPath + "/request/1"

// mockPortal calls act for each dialog, even before it has replied to the call.
func mockPortal(t *testing.T, act func(bus *dbus.Conn)) (calls chan string) {
	privateBus(t)
	bus, err := dbus.Connect(busAddress, dbus.WithContext(t.Context()))
	testkit.Must(t, err)
	calls = make(chan string, 1)
	methods := map[string]any{}
	for _, name := range []string{"OpenFile", "SaveFile"} {
		methods[name] = func(parent, title string, options map[string]dbus.Variant) (dbus.ObjectPath, *dbus.Error) {
			calls <- fmt.Sprintln(name, parent, title, options)
			act(bus)
			return requestPath, nil
		}
	}
	testkit.Must(t, bus.ExportMethodTable(methods, portalPath, "org.freedesktop.portal.FileChooser"))
	version := func(_, _ string) (dbus.Variant, *dbus.Error) { return dbus.MakeVariant(uint32(3)), nil }
	testkit.Must(t, bus.ExportMethodTable(map[string]any{"Get": version}, portalPath, "org.freedesktop.DBus.Properties"))
	_, err = bus.RequestName(portalName, 0)
	testkit.Must(t, err)
	return calls
}

func respond(status uint32, uris ...string) func(*dbus.Conn) {
	return func(bus *dbus.Conn) {
		_ = bus.Emit(requestPath, "org.freedesktop.portal.Request.Response", status, map[string]dbus.Variant{"uris": dbus.MakeVariant(uris)})
	}
}

func TestThePortalIsAsked(t *testing.T) {
	calls := mockPortal(t, respond(0, "file:///data/a+b%20%C3%A9%25.tif"))
	for goal, words := range map[Goal][]string{
		File: {"OpenFile x11:2a Title", "*.[tT][iI][fF]", "All files"}, Folder: {"OpenFile", "directory:true"}, NewFile: {"SaveFile", `current_name:"new.tif"`},
	} {
		path, err := Ask(t.Context(), Request{Goal: goal, Title: "Title", Name: "new.tif", Extensions: []string{".tif"}, Parent: 42})
		if err != nil || path != "/data/a+b é%.tif" {
			t.Fatalf("%q, %v", path, err)
		}
		call := <-calls
		for _, word := range words {
			if !strings.Contains(call, word) {
				t.Errorf("%s lacks %s", call, word)
			}
		}
	}
}

func TestCancellingIsNoError(t *testing.T) {
	for _, status := range []uint32{1, 2} {
		mockPortal(t, respond(status))
		if path, err := Ask(t.Context(), Request{}); path != "" || err != nil {
			t.Errorf("%q, %v", path, err)
		}
	}
}

func TestNoAnswerIsAnError(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	fails := func(when string) {
		if path, err := Ask(ctx, Request{}); err == nil {
			t.Errorf("%s, it chose %q", when, path)
		}
	}
	privateBus(t)
	fails("with no portal")
	mockPortal(t, func(bus *dbus.Conn) { _, _ = bus.ReleaseName(portalName) })
	fails("after the portal left")
	mockPortal(t, func(*dbus.Conn) { cancel() })
	fails("after the context ended")
}
