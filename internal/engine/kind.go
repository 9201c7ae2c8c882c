package engine

import (
	"fmt"
	"slices"
	"strings"
)

// Kind names an engine. The zero value is Auto.
type Kind uint8

// The engines.
const (
	Auto Kind = iota
	CPU
	GL
	Reference
)

var names = [...]string{Auto: "auto", CPU: "cpu", GL: "gl", Reference: "reference"}

// Kinds lists every engine.
func Kinds() []Kind { return []Kind{Auto, CPU, GL, Reference} }

func (k Kind) String() string { return names[k] }

// MarshalText returns the engine's name.
func (k Kind) MarshalText() ([]byte, error) { return []byte(k.String()), nil }

// UnmarshalText sets the engine from its name.
func (k *Kind) UnmarshalText(name []byte) error {
	i := slices.Index(names[:], string(name))
	if i < 0 {
		return fmt.Errorf("there is no engine %q; choose from %s", name, strings.Join(names[:], ", "))
	}
	*k = Kind(i)
	return nil
}
