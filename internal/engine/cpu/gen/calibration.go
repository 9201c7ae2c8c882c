package main

func subtract(k *kernel) {
	dst, peak := k.strided("dst", 16), k.strided("peak", 1)
	frame, dark := loadAll(k.strided("frame", 16)), loadAll(k.strided("dark", 16))
	greatest := frame[0]
	for i, v := range frame {
		k.store(dst[i], v.minus(dark[i]))
		greatest = most(greatest, v)
	}
	k.store(peak[0], greatest)
}

func multiply(k *kernel) {
	dst := k.strided("dst", 16)
	k.storeAll(dst, loadMatrix(k.strided("left", 16)).times(loadMatrix(k.strided("right", 16))).elements()...)
}
