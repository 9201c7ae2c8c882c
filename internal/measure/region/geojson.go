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
	"strconv"
	"strings"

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
	Grid
}

type header struct {
	Version int `json:"format_version"`
	Origin
}

// object is a GeoJSON FeatureCollection, Feature or geometry.
type object struct {
	Type        string          `json:"type"`
	Header      header          `json:"quasiview,omitzero"`
	Features    []object        `json:"features,omitzero"`
	Geometry    *object         `json:"geometry,omitzero"`
	Properties  properties      `json:"properties,omitzero"`
	Coordinates json.RawMessage `json:"coordinates,omitzero"`
	Geometries  []object        `json:"geometries,omitzero"`
}

type properties struct {
	Name       name   `json:"name"`
	Shape      Kind   `json:"shape"`
	ObjectType string `json:"objectType"` // for QuPath
	Class      class  `json:"classification,omitzero"`
}

// name is text, or a number as it is written.
type name string

func (n *name) UnmarshalJSON(data []byte) error {
	if _, err := strconv.ParseFloat(string(data), 64); err == nil {
		*n = name(data)
		return nil
	}
	return json.Unmarshal(data, (*string)(n))
}

// class is QuPath's classification, which has several names if it is derived from another.
type class struct {
	Name name `json:"name"`
}

func (c *class) UnmarshalJSON(data []byte) error {
	if !bytes.HasPrefix(data, []byte("{")) {
		return json.Unmarshal(data, &c.Name)
	}
	var given struct {
		Name  name     `json:"name"`
		Names []string `json:"names"`
	}
	err := json.Unmarshal(data, &given)
	c.Name = cmp.Or(given.Name, name(strings.Join(given.Names, ": ")))
	return err
}

type position = []float64

// Write writes regions as a FeatureCollection.
func Write(w io.Writer, regions []Region, origin Origin) error {
	collection := object{Type: "FeatureCollection", Header: header{formatVersion, origin}, Features: []object{}}
	for _, r := range regions {
		g, err := r.geometry()
		if err != nil {
			return err
		}
		collection.Features = append(collection.Features, object{Type: "Feature", Geometry: &g, Properties: properties{name(r.Name), r.Kind, "annotation", class{name(r.Class)}}})
	}
	return json.NewEncoder(w).Encode(collection)
}

func (r Region) geometry() (g object, err error) {
	var parts [][][]position
	for i, ring := range r.Rings {
		if r.Kind != Line && r.Kind != Point {
			ring = append(slices.Clip(ring), ring[0])
		}
		var positions []position
		for _, p := range ring {
			positions = append(positions, position{p.X, p.Y})
		}
		if i == 0 || slices.Contains(r.parts, i) {
			parts = append(parts, nil)
		}
		parts[len(parts)-1] = append(parts[len(parts)-1], positions)
	}
	switch {
	case r.Kind == Line:
		g.Type = "LineString"
		g.Coordinates, err = json.Marshal(parts[0][0])
	case r.Kind == Point:
		g.Type = "MultiPoint"
		g.Coordinates, err = json.Marshal(slices.Concat(parts[0]...))
	case len(parts) == 1:
		g.Type = "Polygon"
		g.Coordinates, err = json.Marshal(parts[0])
	default:
		g.Type = "MultiPolygon"
		g.Coordinates, err = json.Marshal(parts)
	}
	return g, err
}

// Read reads a FeatureCollection, a Feature, a geometry, or a list of either.
// A region without a name takes that of its class.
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
	case top.Type == "Feature" || top.Coordinates != nil:
		top.Features = []object{top}
	case top.Type != "FeatureCollection":
		return nil, Origin{}, errors.New("this JSON holds no GeoJSON features; choose a file of regions")
	}
	var regions []Region
	for i, feature := range top.Features {
		p := feature.Properties
		parts, err := feature.regions(Region{Name: cmp.Or(string(p.Name), string(p.Class.Name), fmt.Sprint("Region ", i+1)), Class: string(p.Class.Name), Kind: p.Shape})
		if err != nil {
			return nil, Origin{}, fmt.Errorf("feature %d: %w", i+1, err)
		}
		regions = append(regions, parts...)
	}
	origin := top.Header.Origin
	if capture, bin, found := strings.Cut(origin.Capture, " with --bin "); found && origin.Bin == 0 { // as release 0.1.0 wrote it
		if n, err := strconv.Atoi(bin); err == nil {
			origin.Capture, origin.Bin = capture, n
		}
	}
	return regions, origin, nil
}

var errCoordinates = errors.New("its coordinates are not those of a shape in a picture; draw it again")

// regions gives r the object's shape. Separate lines are a region each, since each has its own profile.
func (o object) regions(r Region) (regions []Region, err error) {
	kind, parts := Polygon, [][][]position{{{nil}}}
	switch o.Type {
	case "Feature", "":
		if o.Geometry == nil {
			return nil, nil
		}
		return o.Geometry.regions(r)
	case "GeometryCollection":
		for _, member := range o.Geometries {
			more, err := member.regions(r)
			if err != nil {
				return nil, err
			}
			regions = append(regions, more...)
		}
		return regions, nil
	case "Point":
		kind, err = Point, json.Unmarshal(o.Coordinates, &parts[0][0][0])
	case "MultiPoint":
		kind, err = Point, json.Unmarshal(o.Coordinates, &parts[0][0])
	case "LineString":
		kind, err = Line, json.Unmarshal(o.Coordinates, &parts[0][0])
	case "MultiLineString":
		kind, err = Line, json.Unmarshal(o.Coordinates, &parts[0])
	case "Polygon":
		err = json.Unmarshal(o.Coordinates, &parts[0])
	case "MultiPolygon":
		err = json.Unmarshal(o.Coordinates, &parts)
	default:
		return nil, fmt.Errorf("a %q cannot be a region; keep only polygons, lines and points", o.Type)
	}
	if err != nil {
		return nil, errCoordinates
	}
	if kind != Polygon || r.Kind != Rectangle && r.Kind != Ellipse {
		r.Kind = kind
	}
	return r.withParts(parts)
}

func (r Region) withParts(parts [][][]position) (regions []Region, err error) {
	for _, part := range parts {
		if len(r.Rings) > 0 && len(slices.Concat(part...)) > 0 {
			r.parts = append(r.parts, len(r.Rings))
		}
		for _, positions := range part {
			switch ring := toRing(positions, r.Kind != Line && r.Kind != Point); {
			case len(positions) == 0: // An empty shape is none.
			case len(ring) == 0 || len(ring) == 1 && r.Kind != Point:
				return nil, errCoordinates
			case r.Kind == Point:
				r.Rings = slices.Collect(slices.Chunk(ring, 1))
			case r.Kind == Line:
				regions = append(regions, Region{Name: r.Name, Class: r.Class, Kind: Line, Rings: [][]r2.Vec{ring}})
			default:
				r.Rings = append(r.Rings, ring)
			}
		}
	}
	if len(r.Rings) > 0 {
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
