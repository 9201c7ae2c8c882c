package session

import (
	"fmt"
	"path/filepath"
	"regexp"
	"testing"

	"quasiview/internal/measure/region"
	"quasiview/internal/testkit"
	"quasiview/lupchipman"
)

func TestARegionsDetailWeighsCrossedFibres(t *testing.T) {
	f := lupchipman.NewFrame(6, 5)
	for p := range f.Pixels() {
		f.Set(p, lupchipman.LinearRetarder(float64(20+p%2*90), float64(10+p%2*20)))
	}
	s := start(t, Host{})
	open(t, s, testkit.WriteFrames(t, filepath.Join(t.TempDir(), "crossed.npy"), f))
	s.Choose(func(c *Choices) { c.Panel = true })
	draw(s, region.Rectangle, 0, 0, 6, 5)
	want := regexp.MustCompile(`\[Azimuth no direction .*\[Weighted azimuth 110\.00° \S+°\] \[Coherence 0\.5000 `)
	testkit.Eventually(t, "the detail", func() bool { return want.MatchString(fmt.Sprint(s.Report().Regions)) })
}
