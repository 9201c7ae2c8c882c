//go:build !windows

package metrics

import "time"

var epoch = time.Now()

func clock() time.Duration { return time.Since(epoch) }
