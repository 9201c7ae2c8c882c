package pipeline

import (
	"fmt"
	"slices"
	"strings"

	"quasiview/internal/format"
	"quasiview/internal/mueller/capture"
	"quasiview/internal/mueller/instrument"
	"quasiview/internal/mueller/prepare"
)

// Info says what was found and how it is read. Results record it. Its size is
// that of the prepared frames.
type Info struct {
	format.Info
	Layout capture.Layout `json:"layout,omitempty"`
	Order  capture.Order  `json:"order,omitempty"`
	// OrderAssumed says that neither the files nor the user have settled the order.
	OrderAssumed bool                   `json:"order_assumed,omitzero"`
	Calibration  instrument.Calibration `json:"calibration,omitzero"` // zero unless the capture is raw
	Config       Config                 `json:"config,omitzero"`
	prepare.Options
	Scale
	// Wavelengths are those of a spectrum's matrices, if its file has them.
	Wavelengths []float64 `json:"wavelengths,omitempty"`
}

// Unprepared describes frames that pass through no stage.
func Unprepared(found format.Info) Info { return Info{Info: found, Options: prepare.Options{Bin: 1}} }

// IsRaw reports whether the file holds intensities, not matrices.
func (i Info) IsRaw() bool { return i.Calibration != instrument.Calibration{} }

// Assumption says what order was assumed, if any was.
func (i Info) Assumption() string {
	return when(i.OrderAssumed, "nothing says in which order the 16 values are stored, and the wrong one turns the azimuth by 90°; "+
		i.assumed().Explained()+" is assumed")
}

// OrderAdvice is the Assumption, with the flags that settle it.
func (i Info) OrderAdvice() string {
	confirm, swap := i.OrderChoices()
	return fmt.Sprintf("%s; confirm that with --order %s, or give --order %s", i.Assumption(), confirm, swap)
}

// assumed is the order of the capture or, if it is raw, of whichever file does not say.
func (i Info) assumed() capture.Order {
	if i.IsRaw() {
		return capture.ColumnMajor
	}
	return i.Order
}

// OrderChoices returns the values of --order that confirm and that swap what was assumed.
func (i Info) OrderChoices() (confirm, swap string) {
	return i.assumed().Short(), i.assumed().Swapped().Short()
}

// Fact is one line of a description.
type Fact struct{ Name, Value string }

// Facts describes the capture to a person.
func (i Info) Facts() []Fact {
	all := []Fact{
		{"format", i.Format}, {"key", i.Key}, {"stored as", i.Stored}, {"layout", string(i.Layout)},
		{"order", i.Order.Explained() + when(i.OrderAssumed, ", assumed")}, {"size", i.Dimensions()}, {"stages", strings.Join(i.Applied(), ", ")},
		{"scale", i.describe()}, {"settings", i.Config.String()},
	}
	if i.IsRaw() {
		all = append(all, Fact{"calibration", i.Calibration.String()})
	}
	return slices.DeleteFunc(all, func(f Fact) bool { return f.Value == "" })
}
