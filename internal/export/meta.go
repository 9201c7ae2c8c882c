// Package export writes results and captures to files, whole or not at all.
package export

import (
	"encoding/json"

	"quasiview/internal/capture"
	"quasiview/internal/engine"
	"quasiview/internal/version"
	"quasiview/lupchipman"
	"quasiview/quasisvd"
)

// Meta says how a result was made. Every result file carries it as JSON.
type Meta struct {
	Format         string         `json:"format"`
	FormatVersion  int            `json:"format_version"`
	ProgramVersion string         `json:"program_version"`
	Source         string         `json:"source"`
	Read           capture.Info   `json:"read"`
	Frame          *int           `json:"frame,omitempty"` // if one frame of a sequence
	Model          quasisvd.Model `json:"model"`
	Refine         int            `json:"refine"`
	WeightsDigest  string         `json:"weights_digest"` // empty if the model has no weights
	Tolerance      float64        `json:"tolerance"`
	engine.Where
}

// NewMeta describes a decomposition.
func NewMeta(read capture.Info, o lupchipman.Options, where engine.Where) Meta {
	m := Meta{
		Format: "quasiview-result", FormatVersion: 1, ProgramVersion: version.Number, Source: read.Path, Read: read,
		Model: o.Method.Model, Refine: o.Method.Refine, Tolerance: o.PhysicalTolerance(), Where: where,
	}
	if o.Method.Model.Learned() {
		m.WeightsDigest = o.Method.Network.Digest()
	}
	return m
}

func (m Meta) text() string {
	text, _ := json.Marshal(m) // Every field is plain, and every number finite.
	return string(text)
}
