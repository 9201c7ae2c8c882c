package tiff

import (
	"bytes"
	"cmp"
	"encoding/xml"
	"io"
	"slices"
	"strings"
)

// omeImage is the part of OME-XML that places and names an image's pages.
type omeImage struct {
	Name   string `xml:",attr"`
	Pixels struct {
		DimensionOrder      string `xml:",attr"` // fastest first
		SizeC, SizeZ, SizeT int    `xml:",attr"`
		Channel             []struct {
			Name string `xml:",attr"`
		}
		TiffData []struct {
			IFD                    *int `xml:",attr"`
			FirstC, FirstZ, FirstT int  `xml:",attr"`
			PlaneCount             int  `xml:",attr"`
		}
	}
}

// axes is nil if the image's are not understood. OME counts a pixel's samples among the channels.
func (m omeImage) axes(samples int) (a axes) {
	lengths := map[byte]int{'C': m.Pixels.SizeC / samples, 'Z': m.Pixels.SizeZ, 'T': m.Pixels.SizeT}
	for _, name := range slices.Backward([]byte(strings.TrimPrefix(m.Pixels.DimensionOrder, "XY"))) {
		if lengths[name] < 1 {
			return nil
		}
		a = append(a, axis{name: name, length: lengths[name]})
		delete(lengths, name)
	}
	return a
}

// describeOME says nothing of a file that holds only a part of what its XML describes.
func (p page) describeOME(text []byte, directories int) description {
	var ome struct{ Image []omeImage }
	decoder := xml.NewDecoder(bytes.NewReader(text))
	decoder.CharsetReader = func(_ string, r io.Reader) (io.Reader, error) { return r, nil }
	if decoder.Decode(&ome) != nil || len(ome.Image) == 0 {
		return description{}
	}
	each := ome.Image[0].axes(p.samples * p.planes)
	d := description{axes: slices.Concat(axes{{name: 'I', length: len(ome.Image)}}, each)}
	if each == nil || d.axes.shape().Len() != directories {
		return description{}
	}
	pages := directories / len(ome.Image)
	place := func(c, z, t int) (page int) {
		for _, x := range each {
			page = page*x.length + map[byte]int{'C': c, 'Z': z, 'T': t}[x.name]
		}
		return page
	}
	for n, image := range ome.Image {
		if !slices.Equal(image.axes(p.samples*p.planes), each) {
			return description{}
		}
		stored, labels := make([]int, pages), make([]string, pages)
		for i := range stored {
			stored[i] = n*pages + i
			if channels := image.Pixels.Channel; pages == 1 {
				labels[i] = image.Name
			} else if len(channels) > 1 {
				labels[i] = channels[i/max(1, place(1, 0, 0))%len(channels)].Name
			}
		}
		for _, run := range image.Pixels.TiffData {
			first := place(run.FirstC, run.FirstZ, run.FirstT)
			for i := 0; run.IFD != nil && first >= 0 && i < min(cmp.Or(run.PlaneCount, 1), pages-first); i++ {
				stored[first+i] = *run.IFD + i
			}
		}
		d.stored, d.labels = append(d.stored, stored...), append(d.labels, labels...)
	}
	for i, directory := range slices.Sorted(slices.Values(d.stored)) {
		if directory != i { // Thumbnails are counted among them.
			d.stored = nil
		}
	}
	return d
}
