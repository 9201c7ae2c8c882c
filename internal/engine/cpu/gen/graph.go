package main

import (
	"fmt"
	"slices"
	"strings"
)

// tilePixels is the length of a plane: enough vectors to hide latency, few
// enough for a network's activations to stay in L1.
const tilePixels = 64

type operation int

const (
	opConstant operation = iota
	opLoad
	opStore
	opAdd
	opSub
	opMul
	opDiv
	opMin
	opMax
	opSqrt
	opRoughInverseSqrt // to 12 bits or better
	opAbs
	opMulAdd // args[0]*args[1] + args[2]
	opMulSub // args[2] - args[0]*args[1]
	opIfLess // args[2] if args[0] < args[1], else args[3]
)

// value is one float32 per pixel, and the operation that makes it.
type value struct {
	op       operation
	args     []*value
	constant float32
	at       place // of a load or a store
}

type paramKind int

const (
	tileParam    paramKind = iota // the tile, whose planes lie at fixed offsets
	stridedParam                  // planes of a frame, a run-time stride apart
	runParam                      // any number of planes, all treated alike
)

type param struct {
	name string
	kind paramKind
}

// place is one plane of a parameter.
type place struct {
	param param
	plane int
	path  string // within the tile, in Go
	ahead int    // vectors beyond the loop's own
}

// kernel is a stage: the stores, in order, and all that they depend on.
type kernel struct {
	name, doc string
	params    []param
	stores    []*value
	// cached kernels read what another has just read, and do not prefetch.
	cached bool
	// abreast is how many vectors are worked on in turn, if more than one.
	abreast int
}

func (k *kernel) store(at place, v *value) {
	k.stores = append(k.stores, &value{op: opStore, args: []*value{v}, at: at})
}

func (k *kernel) storeAll(places []place, values ...*value) {
	for i, v := range values {
		k.store(places[i], v)
	}
}

func (k *kernel) addParam(name string, kind paramKind, planes int) []place {
	p := param{name, kind}
	k.params = append(k.params, p)
	places := make([]place, planes)
	for i := range places {
		places[i] = place{param: p, plane: i}
	}
	return places
}

func (k *kernel) strided(name string, planes int) []place {
	return k.addParam(name, stridedParam, planes)
}

func (k *kernel) run(name string) place { return k.addParam(name, runParam, 1)[0] }

func (k *kernel) signature() string {
	var params []string
	for _, p := range k.params {
		params = append(params, p.name+[...]string{tileParam: " *tile", stridedParam: " strided", runParam: " []plane"}[p.kind])
	}
	return strings.Join(params, ", ")
}

// schedule orders the operations so that each follows its arguments. Stores
// come last if they overwrite what the kernel reads, since a load may be
// repeated wherever its value is needed.
func (k *kernel) schedule() []*value {
	var order []*value
	var visit func(v *value)
	visit = func(v *value) {
		if slices.Contains(order, v) {
			return
		}
		for _, arg := range v.args {
			visit(arg)
		}
		order = append(order, v)
	}
	for _, s := range k.stores {
		visit(s)
	}
	inPlace := func(s *value) bool {
		return s.op == opStore && slices.ContainsFunc(order, func(v *value) bool { return v.op == opLoad && v.at == s.at })
	}
	var early, late []*value
	for _, v := range order {
		switch {
		case !inPlace(v):
			early = append(early, v)
		case v.args[0].op == opLoad:
			panic(fmt.Sprintf("%s moves a plane within memory that it overwrites", k.name))
		default:
			late = append(late, v)
		}
	}
	return append(early, late...)
}

// interleave returns the operations for several successive vectors, one of each in turn.
func interleave(order []*value, vectors int) (all []*value) {
	twins := map[*value][]*value{}
	for _, v := range order {
		for ahead := range vectors {
			twin := &value{op: v.op, constant: v.constant, at: v.at}
			if twin.at.ahead = ahead; v.op == opConstant && ahead > 0 {
				twin = twins[v][0]
			}
			for _, arg := range v.args {
				twin.args = append(twin.args, twins[arg][ahead])
			}
			twins[v], all = append(twins[v], twin), append(all, twin)
		}
	}
	return all
}

// tileField is a group of planes in the tile.
type tileField struct {
	name, doc string
	planes    int
}

var (
	theTile    = param{"t", tileParam}
	tileFields []tileField
)

// field adds planes to the tile.
func field(name string, planes int, doc string) []place {
	first := 0
	for _, f := range tileFields {
		first += f.planes
	}
	tileFields = append(tileFields, tileField{name, doc, planes})
	places := make([]place, planes)
	for i := range places {
		places[i] = place{param: theTile, plane: first + i, path: fmt.Sprintf("%s[%d]", name, i)}
	}
	if planes == 1 {
		places[0].path = name
	}
	return places
}
