package export

import (
	"cmp"
	"encoding/json"
	"os"
	"reflect"
	"slices"

	"quasiview/internal/engine"
	"quasiview/internal/format/ndarray"
	"quasiview/internal/format/npy"
	"quasiview/internal/measure/metrics"
	"quasiview/internal/measure/stats"
	"quasiview/internal/mueller/extra"
	"quasiview/internal/mueller/pipeline"
	"quasiview/internal/render"
	"quasiview/lupchipman"
	"quasiview/quasisvd"
)

// Version is the release. Packages and results carry it.
const Version = "0.2.0"

// Header is what every kind of file says of itself and its source.
type Header struct {
	Format         string        `json:"format"`
	FormatVersion  int           `json:"format_version"`
	ProgramVersion string        `json:"program_version"`
	Source         string        `json:"source"`
	Read           pipeline.Info `json:"read"`
}

func newHeader(format string, read pipeline.Info) Header {
	return Header{Format: format, FormatVersion: 1, ProgramVersion: Version, Source: read.Path, Read: read}
}

// Origin is what every kind of result says of how it was made.
type Origin struct {
	Header
	Model         quasisvd.Model `json:"model"`
	WeightsDigest string         `json:"weights_digest"` // empty if the model has no weights
	engine.Where
}

func newOrigin(format string, read pipeline.Info, method quasisvd.Method, where engine.Where) Origin {
	o := Origin{Header: newHeader(format, read), Model: method.Model, Where: where}
	if method.Model.Learned() {
		o.WeightsDigest = method.Network.Digest()
	}
	return o
}

// Meta says how a decomposition was made. Its file carries it as JSON.
type Meta struct {
	Origin
	Frame     *int    `json:"frame,omitempty"` // if one frame of a sequence
	Refine    int     `json:"refine"`
	Tolerance float64 `json:"tolerance"`
	Factors   bool    `json:"factors"`
	// Maps are the keys of those that were asked for beyond the usual ones.
	Maps []string `json:"maps,omitempty"`
	// MapsEngine computed those among them that are indices of purity or differential. It is never gl.
	MapsEngine *engine.Kind `json:"maps_engine,omitempty"`
	// Units are by the maps' keys.
	Units map[string]string `json:"units,omitempty"`

	ValidShare metrics.Figure `json:"valid_share"`
	// Summary and Alignment are kept by batch, so that resuming need not read the maps again.
	Summary   map[string]stats.Summary `json:"summary,omitempty"`
	Alignment *stats.Alignment         `json:"alignment,omitempty"`
}

// ResultFormat is the Format of every Meta.
const ResultFormat = "quasiview-result"

// NewMeta describes a decomposition.
func NewMeta(read pipeline.Info, r pipeline.Recipe, where engine.Where) Meta {
	tolerance := cmp.Or(r.Tolerance, lupchipman.DefaultTolerance)
	units := map[string]string{}
	for _, q := range render.Stored(r.Maps) {
		units[q.Info().Key] = unitOf(q)
	}
	var mapsEngine *engine.Kind
	if slices.ContainsFunc(r.Maps.Maps(), func(m extra.Map) bool { return m.OfPurity() || m.IsDifferential() }) {
		if mapsEngine = new(engine.CPU); r.Engine == engine.Reference {
			*mapsEngine = engine.Reference
		}
	}
	return Meta{
		MapsEngine: mapsEngine,
		Origin:     newOrigin(ResultFormat, read, r.Method, where), Refine: r.Method.Refine, Tolerance: tolerance, Factors: r.Factors, Maps: r.Maps.Keys(), Units: units,
	}
}

func unitOf(q render.Quantity) string {
	switch {
	case q.Info().Unit == "°":
		return "deg"
	case q == render.Of(lupchipman.Intensity):
		return "arbitrary" // that of the capture's M11
	default:
		return "1"
	}
}

func jsonText[T Meta | MatricesMeta | *ClutterMeta](meta T) string {
	text, _ := json.Marshal(meta) // Every field is plain, and every number finite.
	return string(text)
}

// ReadMeta returns the meta of a .npz file, or the zero Meta if it has none of ours.
func ReadMeta(path string) (Meta, error) {
	file, err := os.Open(path)
	if err != nil {
		return Meta{}, err
	}
	defer file.Close()
	info, err := file.Stat()
	if err != nil {
		return Meta{}, err
	}
	arrays, err := npy.OpenArchive(file, info.Size())
	for _, a := range arrays {
		if a.Name == "meta" && a.Type.Kind == ndarray.Text {
			var m Meta
			text, err := npy.Text(a)
			if err == nil && json.Unmarshal([]byte(text), &m) != nil {
				m = Meta{}
			}
			return m, err
		}
	}
	return Meta{}, err
}

// SameWork reports whether two results come from the same files and settings.
// Engines agree with one another, so they do not count.
func (m Meta) SameWork(other Meta) bool {
	for _, meta := range []*Meta{&m, &other} {
		meta.Where, meta.ValidShare, meta.Summary, meta.Source, meta.Read.Path = engine.Where{}, 0, nil, "", ""
		meta.Units, meta.Alignment, meta.MapsEngine = nil, nil, nil
	}
	return reflect.DeepEqual(m, other)
}
