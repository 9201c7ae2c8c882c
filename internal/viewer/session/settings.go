package session

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"quasiview/internal/engine"
	"quasiview/internal/render"
	"quasiview/internal/sys/atomicfile"
	"quasiview/quasisvd"
)

const (
	settingsVersion = 1
	maxRecent       = 8
)

// Appearance is the window's colours.
type Appearance string

// The appearances.
const (
	SystemColors Appearance = ""
	LightColors  Appearance = "light"
	DarkColors   Appearance = "dark"
)

// Settings are what the viewer remembers. They leave out all that changes a
// map without showing in its name: how files are read, weights and refinement.
// Choices are stored by name, and a name that is not known is passed over.
type Settings struct {
	Version    int        `json:"format_version"`
	Model      string     `json:"model"`
	Engine     string     `json:"engine"`
	Map        string     `json:"map"`
	Mode       string     `json:"mode"`
	Palette    string     `json:"palette"`
	Panel      bool       `json:"panel"`
	Appearance Appearance `json:"appearance"`
	Width      float32    `json:"width"`
	Height     float32    `json:"height"`
	Recent     []string   `json:"recent"`
}

// LoadSettings returns the defaults if there is no file, and with an error if
// it cannot be used; it must then not be overwritten.
func LoadSettings(path string) (Settings, error) {
	var s Settings
	data, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return s, nil
	}
	if err == nil {
		err = json.Unmarshal(data, &s)
	}
	if s.Version > settingsVersion {
		return Settings{}, fmt.Errorf("%s is from a newer quasiview, so settings are not remembered; update quasiview", path)
	} else if err != nil {
		return Settings{}, fmt.Errorf("%s cannot be read (%w), so settings are not remembered; mend or delete it", path, err)
	}
	return s, nil
}

// Save stores the settings with the user's present choices.
func (s Settings) Save(path string, c Choices) error {
	c.leaveTheatre()
	c.setUltrasound(false, false)
	s.Version, s.Model, s.Engine, s.Panel = settingsVersion, c.Model.String(), c.Engine.String(), c.Panel
	s.Map, s.Mode, s.Palette = c.View.Quantity.Info().Key, c.View.Mode.String(), c.View.Palette.String()
	data, err := json.MarshalIndent(s, "", "  ")
	if err == nil {
		err = os.MkdirAll(filepath.Dir(path), 0o700)
	}
	if err != nil {
		return err
	}
	return atomicfile.WriteBytes(path, data)
}

func named[T comparable](values []T, name func(T) string, wanted string, fallback T) T {
	if i := slices.IndexFunc(values, func(v T) bool { return name(v) == wanted }); i >= 0 {
		return values[i]
	}
	return fallback
}

// Choices returns the remembered choices. A slow comparison method is not
// started again unasked.
func (s Settings) Choices() Choices {
	c := DefaultChoices()
	if model, err := quasisvd.ParseModel(s.Model); err == nil && !model.Info().Comparison {
		c.Model = model
	}
	c.Engine, c.Panel = named(engine.Kinds(), engine.Kind.String, s.Engine, c.Engine), s.Panel
	c.View.Quantity = named(render.Quantities(), func(q render.Quantity) string { return q.Info().Key }, s.Map, c.View.Quantity)
	c.View.Mode = named(render.Modes(), render.Mode.String, s.Mode, c.View.Mode)
	c.View.Palette = named(render.Palettes(), render.Palette.String, s.Palette, c.View.Palette)
	return c
}

// Remember puts a capture first among the recent ones.
func (s *Settings) Remember(path string) {
	if absolute, err := filepath.Abs(path); err == nil {
		others := slices.DeleteFunc(slices.Clone(s.Recent), func(p string) bool { return p == absolute })
		s.Recent = append([]string{absolute}, others[:min(len(others), maxRecent-1)]...)
	}
}
