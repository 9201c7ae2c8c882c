package region

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
	"gonum.org/v1/gonum/spatial/r2"
)

const (
	formatVersion = 1
	maxFile       = 64 << 20
	maxCoordinate = 1e7
)

// Origin is the picture that regions were drawn on. Other programs' files have none.
type Origin struct {
	Capture string `json:"capture"`
	Width   int    `json:"width"`
	Height  int    `json:"height"`
}

type header struct {
	Version int `json:"format_version"`
	Origin
}

// object is a GeoJSON FeatureCollection or Feature.
type object struct {
	Type       string     `json:"type"`
	Header     header     `json:"quasiview,omitzero"`
	Features   []object   `json:"features,omitzero"`
	Geometry   geometry   `json:"geometry,omitzero"`
	Properties properties `json:"properties,omitzero"`
}

type geometry struct {
	Type        string          `json:"type"`
	Coordinates json.RawMessage `json:"coordinates"`
}

type properties struct {
	Name       string `json:"name"`
	Shape      Kind   `json:"shape"`
	ObjectType string `json:"objectType"` // for QuPath
}

type position = []float64

// Write writes regions as a FeatureCollection.
func Write(w io.Writer, regions []Region, origin Origin) error {
	collection := object{Type: "FeatureCollection", Header: header{formatVersion, origin}, Features: []object{}}
	for _, r := range regions {
		var rings [][]position
		for _, ring := range r.Rings {
			if r.Kind != Line {
				ring = append(slices.Clip(ring), ring[0])
			}
			var positions []position
			for _, p := range ring {
				positions = append(positions, position{p.X, p.Y})
			}
			rings = append(rings, positions)
		}
		g := geometry{Type: "Polygon"}
		var err error
		if r.Kind == Line {
			g.Type = "LineString"
			g.Coordinates, err = json.Marshal(rings[0])
		} else {
			g.Coordinates, err = json.Marshal(rings)
		}
		if err != nil {
			return err
		}
		collection.Features = append(collection.Features, object{Type: "Feature", Geometry: g, Properties: properties{r.Name, r.Kind, "annotation"}})
	}
	return json.NewEncoder(w).Encode(collection)
}

// Read reads a FeatureCollection, a Feature, or a list of Features. Each part
// of a MultiPolygon becomes a region.
func Read(r io.Reader) ([]Region, Origin, error) {
	data, err := io.ReadAll(io.LimitReader(transform.NewReader(r, unicode.BOMOverride(transform.Nop)), maxFile))
	if err != nil {
		return nil, Origin{}, err
	}
	top := object{Type: "FeatureCollection"}
	if bytes.HasPrefix(bytes.TrimSpace(data), []byte("[")) {
		err = json.Unmarshal(data, &top.Features)
	} else {
		top.Type = ""
		err = json.Unmarshal(data, &top)
	}
	switch {
	case top.Header.Version > formatVersion:
		return nil, Origin{}, fmt.Errorf("the regions have format version %d, and this program reads up to %d; update quasiview", top.Header.Version, formatVersion)
	case err != nil:
		return nil, Origin{}, fmt.Errorf("this is not whole GeoJSON (%w); save the regions again", err)
	case top.Type == "Feature":
		top.Features = []object{top}
	case top.Type != "FeatureCollection":
		return nil, Origin{}, errors.New("this JSON holds no GeoJSON features; choose a file of regions")
	}
	var regions []Region
	for i, feature := range top.Features {
		parts, err := feature.regions(cmp.Or(feature.Properties.Name, fmt.Sprint("Region ", i+1)))
		if err != nil {
			return nil, Origin{}, fmt.Errorf("feature %d: %w", i+1, err)
		}
		regions = append(regions, parts...)
	}
	return regions, top.Header.Origin, nil
}

var errCoordinates = errors.New("its coordinates are not those of a shape in a picture; draw it again")

func (o object) regions(name string) ([]Region, error) {
	kind, parts := Polygon, [][][]position{{nil}}
	if shape := o.Properties.Shape; shape == Rectangle || shape == Ellipse {
		kind = shape
	}
	var err error
	switch coordinates := o.Geometry.Coordinates; o.Geometry.Type {
	case "LineString":
		kind, err = Line, json.Unmarshal(coordinates, &parts[0][0])
	case "Polygon":
		err = json.Unmarshal(coordinates, &parts[0])
	case "MultiPolygon":
		err = json.Unmarshal(coordinates, &parts)
	default:
		return nil, fmt.Errorf("a %q cannot be a region; keep only polygons and lines", o.Geometry.Type)
	}
	if err != nil {
		return nil, errCoordinates
	}
	var regions []Region
	for _, part := range parts {
		r := Region{Name: name, Kind: kind}
		for _, positions := range part {
			r.Rings = append(r.Rings, toRing(positions, kind != Line))
		}
		if len(part) == 0 || slices.ContainsFunc(r.Rings, func(ring []r2.Vec) bool { return len(ring) < 2 }) {
			return nil, errCoordinates
		}
		regions = append(regions, r)
	}
	return regions, nil
}

// toRing returns nil if a position is unusable.
func toRing(positions []position, closed bool) []r2.Vec {
	var ring []r2.Vec
	for _, p := range positions {
		if len(p) < 2 || math.Abs(p[0]) > maxCoordinate || math.Abs(p[1]) > maxCoordinate {
			return nil
		}
		ring = append(ring, r2.Vec{X: p[0], Y: p[1]})
	}
	if last := len(ring) - 1; closed && last > 0 && ring[0] == ring[last] {
		return ring[:last]
	}
	return ring
}
