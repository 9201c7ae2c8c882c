// Package setting describes an option once, for its flag and for its control in the viewer.
package setting

import (
	"encoding"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// Setting is one option.
type Setting struct {
	Name    string   // of its flag
	Usage   string   // for --help, with the value's placeholder in back quotes
	Label   string   // of its control; empty if the viewer has none
	Choices []string // that the control offers, if it is a list
	Value   Value
	// Given, if set, hears that the user has set the value.
	Given func()
}

// Set is Value.Set by the user.
func (s Setting) Set(text string) error {
	if s.Given != nil {
		s.Given()
	}
	return s.Value.Set(text)
}

// Value is an option's variable, as text. Package pflag takes it as it is.
type Value interface {
	String() string
	Set(text string) error
	Type() string
}

// Switch is on or off.
type Switch struct{ To *bool }

func (s Switch) String() string { return strconv.FormatBool(*s.To) }

// Type tells pflag that no value follows.
func (Switch) Type() string { return "bool" }

// Set takes true or false.
func (s Switch) Set(text string) (err error) {
	*s.To, err = strconv.ParseBool(text)
	return err
}

// Word is any text.
type Word struct{ To *string }

func (w Word) String() string { return *w.To }

// Type is pflag's name for it.
func (Word) Type() string { return "string" }

// Set takes the text as it is.
func (w Word) Set(text string) error {
	*w.To = text
	return nil
}

// Path names a file or a folder.
type Path struct{ Word }

type number[T int | float64] struct {
	to          *T
	least, most float64
	wanted      string
}

// Number lies from least to most, which wanted puts into words.
func Number[T int | float64](to *T, least, most float64, wanted string) Value {
	return number[T]{to, least, most, wanted}
}

func (n number[T]) String() string { return fmt.Sprint(*n.to) }
func (number[T]) Type() string     { return "number" }

func (n number[T]) Set(text string) error {
	v, err := strconv.ParseFloat(text, 64)
	if err != nil || !(v >= n.least && v <= n.most) || float64(T(v)) != v {
		return errors.New("it must be " + n.wanted)
	}
	*n.to = T(v)
	return nil
}

// Marshaler is a type that parses itself.
type Marshaler interface {
	encoding.TextMarshaler
	encoding.TextUnmarshaler
}

type parsed struct {
	Marshaler
	placeholder string
}

// Parsed is a value of such a type.
func Parsed(value Marshaler, placeholder string) Value { return parsed{value, placeholder} }

func (p parsed) Set(text string) error { return p.UnmarshalText([]byte(text)) }
func (p parsed) Type() string          { return p.placeholder }

func (p parsed) String() string {
	text, _ := p.MarshalText() // Only parsing can fail.
	return string(text)
}

type choice[T comparable] struct {
	to      *T
	name    string
	choices []T
}

// Choice is a setting with one of a few values, which the help lists.
func Choice[T comparable](to *T, name, usage string, choices []T) Setting {
	s := Setting{Name: name, Value: choice[T]{to, name, choices}}
	for _, c := range choices {
		s.Choices = append(s.Choices, fmt.Sprint(c))
	}
	s.Usage = usage + ": " + strings.Join(s.Choices, ", ")
	return s
}

func (c choice[T]) String() string { return fmt.Sprint(*c.to) }
func (choice[T]) Type() string     { return "NAME" }

func (c choice[T]) Set(text string) error {
	if own, parses := any(c.to).(encoding.TextUnmarshaler); parses { // Its user can then say why a value will not do.
		return own.UnmarshalText([]byte(text))
	}
	i := slices.IndexFunc(c.choices, func(v T) bool { return strings.EqualFold(fmt.Sprint(v), text) })
	if i < 0 {
		return fmt.Errorf("there is no %s %q; choose from %v", c.name, text, c.choices)
	}
	*c.to = c.choices[i]
	return nil
}
