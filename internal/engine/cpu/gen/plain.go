package main

import (
	"bytes"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
)

var plainForms = map[operation]string{
	opAdd: "%s + %s", opSub: "%s - %s", opMul: "%s * %s", opDiv: "%s / %s",
	opMin: "min(%s, %s)", opMax: "max(%s, %s)", opSqrt: "sqrt(%s)", opAbs: "abs(%s)",
	opRoughInverseSqrt: "1 / sqrt(%s)",
	opMulAdd:           "%s*%s + %s", opMulSub: "%[3]s - %[1]s*%[2]s", opIfLess: "ifLess(%s, %s, %s, %s)",
}

// plainSource returns the tile, the table of kernels and their Go twins.
func plainSource(kernels []*kernel) []byte {
	w := new(bytes.Buffer)
	fmt.Fprint(w, banner, "package cpu\n\n")
	fmt.Fprintf(w, "const tilePixels = %d\n\n", tilePixels)
	fmt.Fprint(w, "// The places of the filters' constants, and the number of roots before a logarithm.\nconst (\n")
	for _, name := range slices.Sorted(maps.Keys(constantPlaces)) {
		fmt.Fprintf(w, "%s = %d\n", name, constantPlaces[name])
	}
	fmt.Fprint(w, ")\n\n// tile holds what the stages hand to one another, for tilePixels pixels.\ntype tile struct {\n")
	for _, f := range tileFields {
		length := ""
		if f.planes > 1 {
			length = fmt.Sprintf("[%d]", f.planes)
		}
		fmt.Fprintf(w, "%s %splane // %s\n", f.name, length, f.doc)
	}
	fmt.Fprint(w, "}\n\n// kernels are the stages for one instruction set.\ntype kernels struct {\n")
	for _, k := range kernels {
		fmt.Fprintf(w, "// %s %s.\n%[1]s func(%[3]s)\n", k.name, k.doc, k.signature())
	}
	fmt.Fprint(w, "// dense is the loop of denseGo.\ndense func(out, in []plane, weights []float32)\n")
	fmt.Fprint(w, "// below is belowGo.\nbelow func(p *plane, limit float32) uint64\n}\n\nvar kernelsGo = kernels{\n")
	for _, k := range kernels {
		fmt.Fprintf(w, "%s: %[1]sGo,\n", k.name)
	}
	fmt.Fprint(w, "dense: denseGo,\nbelow: belowGo,\n}\n")
	for _, k := range kernels {
		plainKernel(w, k)
	}
	return w.Bytes()
}

func plainKernel(w *bytes.Buffer, k *kernel) {
	fmt.Fprintf(w, "\nfunc %sGo(%s) {\n", k.name, k.signature())
	if first := k.params[0]; first.kind == runParam {
		fmt.Fprintf(w, "for j := range %s {\n", first.name)
		defer fmt.Fprint(w, "}\n")
	}
	order, declared := k.schedule(), map[place]bool{}
	for _, v := range order {
		if at := v.at; at.param.kind == stridedParam && !declared[at] {
			declared[at] = true
			fmt.Fprintf(w, "%s%d := %[1]s.plane(%[2]d)\n", at.param.name, at.plane)
		}
	}
	fmt.Fprint(w, "for i := range tilePixels {\n")
	names, count := map[*value]string{}, 0
	for _, v := range order {
		var args []any // for Sprintf
		for _, arg := range v.args {
			args = append(args, names[arg])
		}
		expression := fmt.Sprintf(plainForms[v.op], args...)
		switch v.op {
		case opConstant:
			names[v] = plainConstant(v.constant)
			continue
		case opStore:
			fmt.Fprintf(w, "%s = %s\n", plainPlace(v.at), args[0])
			continue
		case opLoad:
			expression = plainPlace(v.at)
		default:
		}
		names[v], count = "v"+strconv.Itoa(count), count+1
		fmt.Fprintf(w, "%s := %s\n", names[v], expression)
	}
	fmt.Fprint(w, "}\n}\n")
}

func plainConstant(v float32) string {
	if math.IsNaN(float64(v)) {
		return "nan"
	}
	return strconv.FormatFloat(float64(v), 'g', -1, 32)
}

func plainPlace(at place) string {
	switch at.param.kind {
	case stridedParam:
		return fmt.Sprintf("%s%d[i]", at.param.name, at.plane)
	case runParam:
		return at.param.name + "[j][i]"
	default:
		return "t." + at.path + "[i]"
	}
}
