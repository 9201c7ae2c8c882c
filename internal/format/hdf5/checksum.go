package hdf5

import (
	"encoding/binary"
	"math/bits"
)

// lookup3 is Bob Jenkins's hash, which guards the newer metadata.
func lookup3(data []byte) uint32 {
	seed := 0xdeadbeef + uint32(len(data))
	v := [3]uint32{seed, seed, seed}
	for len(data) > 0 {
		var words [12]byte
		data = data[copy(words[:], data):]
		for i := range v {
			v[i] += binary.LittleEndian.Uint32(words[4*i:])
		}
		if len(data) > 0 {
			for i, turn := range [...]int{4, 6, 8, 16, 19, 4} {
				a, b, c := &v[i%3], &v[(i+1)%3], &v[(i+2)%3]
				*a = (*a - *c) ^ bits.RotateLeft32(*c, turn)
				*c += *b
			}
			continue
		}
		for i, turn := range [...]int{14, 11, 25, 16, 4, 14, 24} {
			b, c := v[(i+1)%3], &v[(i+2)%3]
			*c = (*c ^ b) - bits.RotateLeft32(b, turn)
		}
	}
	return v[2]
}

// fletcherMatches reports whether sum is the Fletcher-32 checksum of a chunk.
func fletcherMatches(data []byte, sum uint32) bool {
	const modulus = 0xffff
	var low, high uint64
	for i := 0; i < len(data); i += 2 {
		low += uint64(data[i]) << 8
		if i+1 < len(data) {
			low += uint64(data[i+1])
		}
		high += low
		if i&0xffff == 0 {
			low, high = low%modulus, high%modulus
		}
	}
	return low%modulus == uint64(sum&0xffff)%modulus && high%modulus == uint64(sum>>16)%modulus
}
