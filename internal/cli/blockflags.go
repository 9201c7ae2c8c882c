package cli

import (
	"cmp"
	"errors"
	"fmt"
	"strconv"

	"github.com/spf13/cobra"

	"quasiview/internal/mueller/setting"
	"quasiview/internal/ultrasound"
	"quasiview/internal/ultrasound/clutter"
	"quasiview/quasisvd"
	"quasiview/weights"
)

// cutoff is a number of components, or auto.
type cutoff struct {
	number int
	given  bool // as a number
}

func (c cutoff) MarshalText() ([]byte, error) {
	if !c.given {
		return nil, nil
	}
	return []byte(strconv.Itoa(c.number)), nil
}

func (c *cutoff) UnmarshalText(text []byte) (err error) {
	if *c = (cutoff{}); string(text) != "auto" {
		if c.number, err = strconv.Atoi(string(text)); err != nil {
			return errors.New("give a whole number, or auto")
		}
		c.given = true
	}
	return nil
}

// blockFlags say how a recording is cut and filtered.
type blockFlags struct {
	cutoff cutoff
	length int
}

func (b *blockFlags) register(cmd *cobra.Command) {
	cmd.Flags().Var(setting.Parsed(&b.cutoff, "K"), "cutoff", "for ultrasound, the number of components to remove, or auto")
	cmd.Flags().IntVar(&b.length, "block", 0, "for ultrasound, filter `N` frames together (default all, up to 1024, or a network's size)")
}

// blocks cuts a recording to suit a model's network, which may be nil.
func (b *blockFlags) blocks(r *ultrasound.Recording, n *quasisvd.Network) ([]clutter.Block, error) {
	length := cmp.Or(b.length, r.BlockLength(n))
	if most := min(r.Info.Frames, clutter.MaxFrames); length < 2 || length > most {
		return nil, fmt.Errorf("%s: its %d frames cannot be cut into blocks of %d; choose a --block, or weights, of 2 to %d frames", r.Info.Path, r.Info.Frames, length, most)
	}
	if b.cutoff.given {
		if err := clutter.CheckCutoff(b.cutoff.number, length); err != nil {
			return nil, fmt.Errorf("%s: %w", r.Info.Path, err)
		}
	}
	return clutter.Blocks(r.Info.Frames, length), nil
}

// method returns a model that can filter a recording.
func (b *blockFlags) method(r *ultrasound.Recording, model quasisvd.Model, library weights.Library) (quasisvd.Method, error) {
	if err := clutter.CheckModel(model, r.Complex); err != nil {
		return quasisvd.Method{}, fmt.Errorf("%s: %w", r.Info.Path, err)
	}
	return library.Method(model, cmp.Or(b.length, library.Ensemble(model)))
}
