package pipeline

import (
	"cmp"
	"context"
	"errors"

	"quasiview/internal/format"
	"quasiview/internal/mueller/capture"
	"quasiview/internal/mueller/instrument"
)

// Calibrate runs a request with the options in force where its air lies. The
// viewer and the command both call it. progress hears of the share that is done.
func (o Options) Calibrate(ctx context.Context, r instrument.Request, progress func(share float64)) (*instrument.Outcome, Config, error) {
	o, config, err := o.For(r.Air)
	if err != nil {
		return nil, config, err
	}
	o.Reduce.Calibration, r.Mirror = "", o.Prepare.Mirror
	out, err := instrument.Calibrate(ctx, r, o.Read, o.Reduce, progress)
	return out, config, err
}

// OpenRaw describes a capture's images as the camera took them, calibrated or
// not. It adds what it opens to files.
func (o Options) OpenRaw(files *format.Files, path string) (*capture.Stack, error) {
	o, _, err := o.For(path)
	if err != nil {
		return nil, err
	}
	o.Reduce.Letters = cmp.Or(o.Reduce.Letters, "generator") // It makes no difference here.
	var image *capture.Image
	images, err := instrument.FindImages(files, path, o.Read.Key, o.Reduce)
	if images != nil {
		return images.Stack, nil
	} else if paths, _ := capture.Resolve(path, o.Read.Key); err == nil && len(paths) > 0 && paths[0] != path {
		return o.OpenRaw(files, paths[0])
	} else if err == nil {
		image, err = capture.Open(files, path, o.Read)
	}
	switch missing, is := errors.AsType[*capture.MissingStates](err); {
	case is && missing.Files != nil:
		return capture.LooseStack(files, capture.FolderOf(path), missing.Files)
	case is:
		stack, err := capture.OpenStack(files, path, o.Read.Key, missing.Count)
		if stack == nil {
			return nil, format.Named(path, cmp.Or[error](err, missing))
		}
		return stack, nil
	case err != nil:
		return nil, format.Named(path, err)
	}
	return image.AsStack(), nil
}
