package tiff

import (
	"bytes"
	"encoding/json"
	"errors"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode/utf16"

	"quasiview/internal/format/ndarray"
)

// description is what the program that wrote a stack says of it.
type description struct {
	axes   axes
	stored []int    // the directory of each page, unless they are in order
	labels []string // of each page
	// shape is that of a whole array, where the axes have no names.
	shape ndarray.Shape
	// joined pages may all follow the first, with no directories of their own.
	joined bool
}

func (p page) describe(directories int) (description, error) {
	switch text := p.text(tagDescription, maxMetadata); {
	case bytes.HasPrefix(text, []byte("ImageJ=")):
		return p.describeImageJ(text)
	case bytes.Contains(text, []byte("OME")) && !bytes.HasPrefix(text, []byte("{")):
		return p.describeOME(text, directories), nil
	default:
		return p.describeShaped(text, directories)
	}
}

var imageJSetting = regexp.MustCompile(`(?m)^(\w+)=(\S+)$`)

func (p page) describeImageJ(text []byte) (description, error) {
	settings := map[string]string{}
	for _, match := range imageJSetting.FindAllSubmatch(text, -1) {
		settings[string(match[1])] = string(match[2])
	}
	// A mere factor, which is function 0 with no constant, changes no map.
	if offset, _ := strconv.ParseFloat(settings["c0"], 64); p.kind.Kind == ndarray.Uint && settings["cf"] != "" && (settings["cf"] != "0" || offset != 0) {
		return description{}, errors.New("ImageJ shows its values with an offset or through a calibration curve; choose Image ▸ Type ▸ 32-bit there, and save it again")
	}
	count := func(name string) int {
		n, _ := strconv.ParseInt(settings[name], 10, 32)
		return max(1, int(n))
	}
	d := description{joined: true, labels: p.imageJLabels()}
	d.axes = axes{{name: 'T', length: count("frames")}, {name: 'Z', length: count("slices")}, {name: 'C', length: count("channels")}}
	if d.axes.shape().Len() != count("images") {
		d.axes = axes{{name: 'I', length: count("images")}}
	}
	return d, nil
}

// imageJLabels reads ImageJ's own field: a list of kinds and counts, then the pieces.
func (p page) imageJLabels() (labels []string) {
	const labelKind = 0x6c61626c // "labl"
	var pieces [][]byte
	data := p.raw(tagImageJData, maxMetadata)
	for _, n := range p.numbers(tagImageJCounts, maxValues) {
		if n > int64(len(data)) {
			return nil
		}
		pieces, data = append(pieces, data[:n]), data[n:]
	}
	if len(pieces) == 0 || len(pieces[0]) < 4 {
		return nil
	}
	for kinds, rest := pieces[0][4:], pieces[1:]; len(kinds) >= 8; kinds = kinds[8:] {
		n := min(p.number(kinds[4:8]), int64(len(rest)))
		if p.number(kinds[:4]) == labelKind {
			for _, piece := range rest[:n] {
				units := make([]uint16, len(piece)/2)
				for i := range units {
					units[i] = uint16(p.number(piece[2*i:][:2]))
				}
				label, _, _ := strings.Cut(string(utf16.Decode(units)), "\n") // An imported image's notes follow its name.
				labels = append(labels, label)
			}
		}
		rest = rest[n:]
	}
	return labels
}

// describeShaped follows tifffile, which notes the shape of each array that it is given.
func (p page) describeShaped(text []byte, directories int) (description, error) {
	var note struct {
		Shape     ndarray.Shape
		Axes      string
		Truncated bool
	}
	if valid := json.Unmarshal(text, &note) == nil; !valid || len(note.Shape) < 2 || slices.Min(note.Shape) < 1 {
		return description{}, nil
	}
	values := p.pageBytes() / p.kind.Size
	pages := note.Shape.Len() / values
	switch {
	case note.Shape.Len()%values != 0:
		return description{}, nil
	case note.Truncated && directories > 1 && pages > 1:
		return description{}, errors.New("it holds several stacks with one directory each; save one stack, or leave out tifffile's truncate")
	}
	d := description{joined: note.Truncated, shape: note.Shape, axes: axes{{name: 'I', length: pages}}}
	if names, plain := strings.CutSuffix(note.Axes, "YX"); plain && len(note.Axes) == len(note.Shape) && strings.Trim(names, "CZT") == "" &&
		note.Shape[:len(names)].Len() == pages {
		d.shape, d.axes = nil, nil
		for i := range len(names) {
			d.axes = append(d.axes, axis{name: names[i], length: note.Shape[i]})
		}
	}
	if arrays := directories / pages; arrays > 1 { // They were written one by one.
		d.axes = slices.Insert(d.axes, 0, axis{name: 'I', length: arrays})
		if d.shape != nil {
			d.shape = slices.Concat([]int{arrays}, d.shape)
		}
	}
	return d, nil
}
