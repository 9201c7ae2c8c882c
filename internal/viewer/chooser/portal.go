//go:build !windows

package chooser

import (
	"context"
	"errors"
	"fmt"
	"net/url"
	"os"
	"strings"
	"unicode"

	"github.com/godbus/dbus/v5"
)

// The portal is called directly. rymdport/portal starts a bus if there is none,
// reads a + in a name as a space, and listens for the answer only after asking.
const (
	portalName = "org.freedesktop.portal.Desktop"
	portalPath = "/org/freedesktop/portal/desktop"
)

// busAddress is read at the start, since Fyne later sets it to any bus it finds.
var busAddress = os.Getenv("DBUS_SESSION_BUS_ADDRESS")

// Available reports whether Ask is worth trying. Through SSH, the portal would
// open its dialog on another screen than the user's.
func Available() bool {
	return strings.HasPrefix(busAddress, "unix:") && os.Getenv("SSH_CONNECTION") == ""
}

type portalFilter struct {
	Name  string
	Rules []portalRule
}

type portalRule struct {
	Kind    uint32 // zero for a glob
	Pattern string
}

func (f Filter) forPortal() portalFilter {
	filter := portalFilter{Name: f.String()}
	for _, extension := range f {
		pattern := "*."
		for _, letter := range extension[1:] { // The portal's globs heed case.
			pattern += fmt.Sprintf("[%c%c]", letter, unicode.ToUpper(letter))
		}
		filter.Rules = append(filter.Rules, portalRule{Pattern: pattern})
	}
	if len(f) == 0 {
		filter.Rules = []portalRule{{Pattern: "*"}}
	}
	return filter
}

func (r Request) forPortal() (method string, options map[string]dbus.Variant) {
	options = map[string]dbus.Variant{"modal": dbus.MakeVariant(true), "current_folder": dbus.MakeVariant([]byte(r.Folder + "\x00"))}
	filters := []portalFilter{Filter(r.Extensions).forPortal()} // One for all, since the name decides a new file's type.
	switch {
	case r.Goal == NewFile:
		options["current_name"], options["filters"] = dbus.MakeVariant(r.Name), dbus.MakeVariant(filters)
		return "SaveFile", options
	case r.Goal == Folder:
		options["directory"] = dbus.MakeVariant(true)
	case len(r.Extensions) > 0:
		options["filters"] = dbus.MakeVariant(append(filters, Filter{}.forPortal()))
	}
	return "OpenFile", options
}

// Ask blocks until the user has chosen a path, which is empty if they cancelled.
// Ending the context closes the dialog.
func Ask(ctx context.Context, r Request) (string, error) {
	if !Available() {
		return "", errors.New("there is no session bus")
	}
	bus, err := dbus.Connect(busAddress, dbus.WithContext(ctx))
	if err != nil {
		return "", err
	}
	defer func() { _ = bus.Close() }() // The portal closes the dialogs of a caller that leaves.
	signals := make(chan *dbus.Signal, 8)
	bus.Signal(signals)
	if err := errors.Join(
		bus.AddMatchSignal(dbus.WithMatchInterface("org.freedesktop.portal.Request"), dbus.WithMatchMember("Response")),
		bus.AddMatchSignal(dbus.WithMatchMember("NameOwnerChanged"), dbus.WithMatchArg(0, portalName)),
	); err != nil {
		return "", err
	}
	portal := bus.Object(portalName, portalPath)
	const chooser = "org.freedesktop.portal.FileChooser."
	if r.Goal == Folder {
		var version uint32
		if err := portal.StoreProperty(chooser+"version", &version); err != nil || version < 3 {
			return "", errors.Join(errors.New("the portal cannot choose folders"), err)
		}
	}
	var (
		parent  string
		request dbus.ObjectPath
	)
	if r.Parent != 0 {
		parent = fmt.Sprintf("x11:%x", r.Parent)
	}
	method, options := r.forPortal()
	if err := portal.CallWithContext(ctx, chooser+method, 0, parent, r.Title, options).Store(&request); err != nil {
		return "", err
	}
	for signal := range signals {
		if signal.Path == request {
			return chosenPath(signal.Body)
		} else if strings.HasSuffix(signal.Name, ".NameOwnerChanged") && len(signal.Body) == 3 && signal.Body[2] == "" {
			break
		}
	}
	return "", errors.New("the portal went away")
}

func chosenPath(response []any) (string, error) {
	var (
		status  uint32
		results map[string]dbus.Variant
	)
	// Backends answer 1 for Cancel, and some 2 for Escape or the close button.
	if err := dbus.Store(response, &status, &results); err != nil || status != 0 {
		return "", err
	}
	if uris, _ := results["uris"].Value().([]string); len(uris) > 0 {
		if uri, err := url.Parse(uris[0]); err == nil && uri.Scheme == "file" {
			return uri.Path, nil
		}
	}
	return "", errors.New("the portal named no local file")
}
