package cli

import (
	"cmp"
	"context"
	"fmt"
	"path/filepath"
	"slices"

	"quasiview/internal/format"
	"quasiview/internal/measure/compare"
	"quasiview/internal/render"
	"quasiview/internal/ultrasound"
	"quasiview/internal/ultrasound/clutter"
	"quasiview/weights"
)

func (p *Program) compareStacks(ctx context.Context, paths []string, f *compareFlags) (_ *compare.Table, err error) {
	scorer := compare.Ultrasound{Cutoff: f.blocks.cutoff.number}
	if scorer.Engine, err = p.openEngine(f.Engine); err != nil {
		return nil, err
	}
	defer scorer.Engine.Close()
	var (
		flows []render.Flow
		first format.Info
	)
	scorer.OnResult = func(name string, decibels []float32) {
		flows = append(flows, render.Flow{Title: name, Decibels: decibels})
	}
	for i, path := range paths {
		r, err := p.openRecording(path, f.Options)
		if err != nil {
			return nil, err
		}
		if i == 0 {
			first, err = r.Info, p.chooseFilters(&scorer, r, f)
		}
		if err == nil {
			err = p.compareStack(ctx, &scorer, r, f)
		}
		if r.Close(); err != nil {
			return nil, err
		}
	}
	if f.figure == "" {
		return &scorer.Table, nil
	}
	return &scorer.Table, writeFlows(f.figure, f.page, f.Describe(first), flows...)
}

// chooseFilters settles the methods, and one block length for all of them.
func (p *Program) chooseFilters(scorer *compare.Ultrasound, r *ultrasound.Recording, f *compareFlags) error {
	for _, model := range f.models {
		if model.FixedSize() {
			f.blocks.length = cmp.Or(f.blocks.length, f.library.Ensemble(model))
		}
	}
	for _, custom := range f.library {
		if custom.Network.Model.FixedSize() {
			f.blocks.length = cmp.Or(f.blocks.length, custom.Network.Size)
		}
	}
	f.blocks.length = cmp.Or(f.blocks.length, r.BlockLength(nil))
	if len(f.models) == 0 {
		var left bool
		if scorer.Methods, left = compare.Filters(f.library, f.blocks.length, r.Complex); left {
			p.notify(fmt.Sprintf("learned models without weights for %d frames are left out; --block %d brings in the shipped ones", f.blocks.length, weights.ShippedEnsemble))
		}
	}
	for _, model := range f.models {
		method, err := f.blocks.method(r, model, f.library)
		if err != nil {
			return err
		}
		scorer.Methods = append(scorer.Methods, method)
	}
	f.applyRefine(scorer.Methods)
	return nil
}

func (p *Program) compareStack(ctx context.Context, scorer *compare.Ultrasound, r *ultrasound.Recording, f *compareFlags) error {
	blocks, err := f.blocks.blocks(r, nil)
	if err != nil {
		return err
	}
	if err := r.Afford(blocks[0].Frames, compare.StacksHeld); err != nil {
		return err
	}
	if f.truth != "" {
		if scorer.Vessels, err = format.ReadMask(f.truth, "vessels", r.Info.Size()); err != nil {
			return err
		}
	}
	blocks = slices.DeleteFunc(blocks, func(b clutter.Block) bool { return b.Overlap > 0 })
	bar := p.progress("comparing on "+filepath.Base(r.Info.Path), len(blocks)*len(scorer.Methods))
	defer bar.clear()
	scorer.Progress = bar.add
	var stack clutter.Stack
	for _, b := range blocks {
		if err := r.Read(&stack, b); err != nil {
			return err
		}
		if err := scorer.Add(ctx, &stack); err != nil {
			return r.Explain(err, b)
		}
		scorer.OnResult = nil
	}
	return nil
}
