package pipeline

import (
	"context"
	"fmt"

	"quasiview/internal/engine/cpu"
	"quasiview/internal/mueller/capture"
	"quasiview/internal/sys/isa"
	"quasiview/lupchipman"
)

// mirrored is the share of a sample whose linear retardance is near 180°.
func mirrored(sample *lupchipman.Frame) (share float64) {
	var r lupchipman.Result
	set, _ := isa.Choose()
	_ = cpu.New(set).Decompose(context.Background(), &r, sample, lupchipman.Options{}) // The request is sound.
	for _, retardance := range r.Plane(lupchipman.LinearRetardance) {
		if retardance > 135 {
			share += 1 / float64(r.Pixels())
		}
	}
	return share
}

// warnings say why prepared matrices look wrong.
func warnings(l capture.Look, info Info) []string {
	switch {
	case l.Sample.Pixels() == 0:
		return []string{"the first frame is blank"}
	case l.Physical < 0.5 && capture.IsCompanionName(info.Path):
		return []string{"by its name and values this is a calibration or a dark frame; open the intensities that it belongs to"}
	case l.Physical < 0.5 && info.IsRaw():
		return []string{fmt.Sprintf("only %.0f%% of the pixels are physical, even leniently; check the calibration, the dark frame and --transpose", 100*l.Physical)}
	case l.Physical < 0.5:
		return []string{fmt.Sprintf("only %.0f%% of the pixels are physical, even leniently; check --key and --layout, or average noise away with --bin", 100*l.Physical)}
	case mirrored(l.Sample) > 0.75 && info.Mirror:
		return []string{"the retardance is near 180° nearly everywhere; this capture may not need --mirror"}
	case mirrored(l.Sample) > 0.75:
		return []string{"the retardance is near 180° nearly everywhere, as in a reflection set-up; --mirror undoes that"}
	default:
		return nil
	}
}
