package pipeline

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/BurntSushi/toml"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"quasiview/internal/format"
	"quasiview/internal/mueller/setting"
	"quasiview/internal/sys/atomicfile"
)

// ConfigName is that of the file in which a lab sets its instrument up. It
// serves the captures in and below its folder.
const ConfigName = "quasiview.toml"

// Config says which such file is in use, and what is taken from it.
type Config struct {
	Path     string `json:"path"`
	Settings string `json:"settings"` // but for those that flags override
}

func (c Config) String() string {
	return when(c.Path != "", fmt.Sprintf("%s (%s)", c.Path, cmp.Or(c.Settings, "nothing is taken from it")))
}

// give notes that the user has set a setting, so that it overrides the file's.
func (o *Options) give(name string) {
	if !strings.Contains(o.given, " "+name+" ") {
		o.given += " " + name + " "
	}
}

// chosen lists the settings that the user has set, or that are not at their defaults.
func (o *Options) chosen() []setting.Setting {
	defaults := map[string]string{}
	for _, s := range new(Options).Settings() {
		defaults[s.Name] = s.Value.String()
	}
	return slices.DeleteFunc(o.Settings(), func(s setting.Setting) bool {
		return s.Value.String() == defaults[s.Name] && !strings.Contains(o.given, " "+s.Name+" ")
	})
}

// findConfig returns the nearest file in or above a capture's folder, or "".
func findConfig(path string) string {
	dir, err := filepath.Abs(path)
	for last := ""; err == nil && dir != last; last, dir = dir, filepath.Dir(dir) {
		// A capture that is a file has nothing below it, so its own turn finds nothing.
		if _, err := os.Lstat(filepath.Join(dir, ConfigName)); err == nil {
			return filepath.Join(dir, ConfigName)
		}
	}
	return ""
}

// For returns the options in force for a capture: these, over those of the nearest file.
func (o Options) For(path string) (Options, Config, error) {
	config := Config{Path: findConfig(path)}
	if config.Path == "" {
		return o, config, nil
	}
	values, err := readConfig(config.Path)
	if err != nil {
		return o, config, format.Named(config.Path, err)
	}
	var taken []string
	chosen := o.chosen()
	for _, s := range o.Settings() {
		value, has := values[s.Name]
		if !has || slices.ContainsFunc(chosen, func(c setting.Setting) bool { return c.Name == s.Name }) {
			continue
		}
		taken = append(taken, s.Name+" = "+string(value))
		if _, isPath := s.Value.(setting.Path); isPath && value != "" && !filepath.IsAbs(string(value)) {
			value = configValue(filepath.Join(filepath.Dir(config.Path), string(value)))
		}
		_ = s.Value.Set(string(value)) // readConfig has tried it.
	}
	config.Settings = strings.Join(taken, ", ")
	return o, config, nil
}

// configValue is a value as its flag would take it.
type configValue string

// UnmarshalTOML takes a string, a number or a boolean.
func (v *configValue) UnmarshalTOML(value any) error {
	switch value.(type) {
	case string, bool, int64, float64:
		*v = configValue(fmt.Sprint(value))
		return nil
	default:
		return errors.New("give each setting one value, as name = value, and use no [sections]")
	}
}

// readConfig returns a file's values by their settings' names, and checks them all.
func readConfig(path string) (map[string]configValue, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	// Notepad may save it as UTF-16, or with a byte-order mark.
	if data, _, err = transform.Bytes(unicode.BOMOverride(transform.Nop), data); err != nil {
		return nil, err
	}
	var written map[string]configValue
	if err := toml.Unmarshal(data, &written); err != nil {
		return nil, fmt.Errorf("%s; write each line as name = value, with text and paths in 'single quotes'", strings.TrimPrefix(err.Error(), "toml: "))
	}
	var names []string
	for _, s := range new(Options).Settings() {
		names = append(names, s.Name)
	}
	values := map[string]configValue{}
	for _, key := range slices.Sorted(maps.Keys(written)) {
		name := strings.ReplaceAll(key, "_", "-")
		if _, twice := values[name]; twice {
			return nil, fmt.Errorf("%s is set twice; keep one", name)
		} else if !slices.Contains(names, name) {
			return nil, fmt.Errorf("there is no setting %q; choose from %s", key, strings.Join(names, ", "))
		} else if _, err := (Options{}).With(name, string(written[key])); err != nil {
			return nil, fmt.Errorf("%s = %s: %w", key, written[key], err)
		}
		values[name] = written[key]
	}
	return values, nil
}

// SaveConfig makes o the setting of the captures in and below dir, and returns the
// file's path. Its other lines stay, and a new file carries on what was inherited.
func SaveConfig(dir string, o Options) (string, error) {
	path := filepath.Join(dir, ConfigName)
	old, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		old = []byte("# How quasiview reads the captures in and below this folder. Flags override it.\n")
		o, _, err = o.For(dir)
	} else if err == nil {
		_, err = readConfig(path)
		old, _, _ = transform.Bytes(unicode.BOMOverride(transform.Nop), old)
	}
	if err != nil {
		return "", format.Named(path, err)
	}
	text := strings.TrimRight(string(old), "\r\n") + "\n"
	for _, s := range o.chosen() {
		line, earlier := configLine(s, dir), regexp.MustCompile(`(?m)^[ \t]*["']?`+strings.ReplaceAll(s.Name, "-", "[-_]")+`["']?[ \t]*=.*\n`)
		if earlier.MatchString(text) {
			text = earlier.ReplaceAllLiteralString(text, line)
		} else {
			text += line
		}
	}
	return path, atomicfile.WriteBytes(path, []byte(text))
}

// configLine writes a path below dir as relative, so that the folder can move.
func configLine(s setting.Setting, dir string) string {
	value := s.Value.String()
	if value == "" {
		return ""
	}
	if _, isPath := s.Value.(setting.Path); isPath {
		value, _ = filepath.Abs(value) // Without a working folder, nothing was opened.
		dir, _ = filepath.Abs(dir)
		if below, err := filepath.Rel(dir, value); err == nil && filepath.IsLocal(below) {
			value = filepath.ToSlash(below)
		}
	}
	if _, isSwitch := s.Value.(setting.Switch); isSwitch || s.Value.Type() == "number" {
		return s.Name + " = " + value + "\n"
	}
	line, _ := toml.Marshal(map[string]string{s.Name: value}) // Any string can be written.
	return string(line)
}
