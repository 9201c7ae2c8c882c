package engine

import (
	"context"
	"errors"
	"fmt"
	"math/bits"
	"time"

	"quasiview/gpu"
	"quasiview/internal/measure/metrics"
	"quasiview/internal/mueller/phantom"
	"quasiview/lupchipman"
	"quasiview/quasisvd"
)

// Memory keeps auto's choices from one run to the next.
type Memory interface {
	// Recall returns "" for a question that has no answer yet.
	Recall(question string) string
	Remember(question, answer string)
}

// graphics is a backend on a GL driver.
type graphics interface {
	backend
	Info() gpu.Info
}

// chooser is auto: cpu, but for the work that a GPU is measured to do faster.
type chooser struct {
	host Host
	cpu  backend
	gpu  graphics                 // nil until it is needed, and after a failure
	open func() (graphics, error) // nil once it has been tried, or if it is not to be
	time func(Kind, func() error) (time.Duration, error)

	wantsGPU map[work]bool
	onGPU    map[quasisvd.Model]bool // for its last frame
}

// work is what a choice holds for.
type work struct {
	method  quasisvd.Method
	factors bool
	size    int // The frame has fewer than 4^size pixels.
}

func newChooser(cpu backend, host Host) *chooser {
	c := &chooser{host: host, cpu: cpu, time: medianTime, wantsGPU: map[work]bool{}, onGPU: map[quasisvd.Model]bool{}}
	if host.Memory != nil && gpu.HardwareLikely() {
		c.open = func() (graphics, error) { return host.openGL() }
	}
	return c
}

func medianTime(_ Kind, run func() error) (time.Duration, error) {
	median, _, err := metrics.MedianTime(30*time.Millisecond, run)
	return median, err
}

func (c *chooser) Device() string { return c.cpu.Device() }

func (c *chooser) Close() {
	if c.gpu != nil {
		c.gpu.Close()
	}
	c.gpu, c.open = nil, nil
	clear(c.onGPU)
}

func (c *chooser) Decompose(ctx context.Context, dst *lupchipman.Result, f *lupchipman.Frame, o lupchipman.Options) error {
	if c.gpu == nil && c.open == nil {
		return c.cpu.Decompose(ctx, dst, f, o)
	}
	if err := dst.Prepare(f, o); err != nil {
		return err // A bad request is no fault of the GPU's.
	}
	done, err := c.tryGPU(ctx, dst, f, o)
	c.onGPU[o.Method.Model] = done
	switch {
	case done || errors.Is(err, context.Canceled) || errors.Is(err, context.DeadlineExceeded):
		return err
	case err != nil:
		if c.Close(); c.host.Notify != nil {
			c.host.Notify(fmt.Sprintf("using the cpu engine: %v", err))
		}
	}
	return c.cpu.Decompose(ctx, dst, f, o)
}

// tryGPU decomposes the frame on the GPU if that is the faster, and says so.
func (c *chooser) tryGPU(ctx context.Context, dst *lupchipman.Result, f *lupchipman.Frame, o lupchipman.Options) (done bool, err error) {
	if c.gpu == nil {
		opened, err := c.open()
		if err != nil {
			return false, err
		}
		if c.gpu, c.open = opened, nil; opened.Info().Software {
			return false, errors.New("OpenGL is rendered in software here")
		}
	}
	w := work{o.Method, o.Factors, (bits.Len(uint(f.Pixels())) + 1) / 2}
	if _, chosen := c.wantsGPU[w]; !chosen {
		err = c.choose(ctx, w, func(b backend) error { return b.Decompose(ctx, dst, f, o) })
	}
	if err == nil && c.wantsGPU[w] {
		err = c.gpu.Decompose(ctx, dst, f, o)
		done = err == nil
	}
	if errors.Is(err, gpu.ErrStalled) { // The next run need not wait for it again.
		c.host.Memory.Remember(c.question(w), CPU.String())
	}
	return done, err
}

// question names all that a choice depends on.
func (c *chooser) question(w work) string {
	driver := c.gpu.Info()
	return fmt.Sprintf("%s, %s, %s against %s: %v, refine %d, factors %t, under %d pixels",
		driver.Vendor, driver.Renderer, driver.Version, c.cpu.Device(), w.method.Model, w.method.Refine, w.factors, uint64(1)<<(2*w.size))
}

// choose recalls which engine is the faster, or else times both with run.
func (c *chooser) choose(ctx context.Context, w work, run func(backend) error) error {
	faster := c.host.Memory.Recall(c.question(w))
	if faster != CPU.String() {
		if err := c.selfCheck(ctx, w); err != nil {
			return err
		}
	}
	if faster != CPU.String() && faster != GL.String() {
		onGPU, err := c.time(GL, func() error { return run(c.gpu) })
		if err != nil {
			return err
		}
		onCPU, err := c.time(CPU, func() error { return run(c.cpu) })
		if err != nil {
			return err
		}
		if faster = CPU.String(); onGPU < onCPU {
			faster = GL.String()
		}
		c.host.Memory.Remember(c.question(w), faster)
	}
	c.wantsGPU[w] = faster == GL.String()
	return nil
}

// selfCheck tries a shader in each run before auto relies on it, because a
// driver's compiler can get one of them wrong and the others right.
func (c *chooser) selfCheck(ctx context.Context, w work) error {
	var got, want lupchipman.Result
	card, o := phantom.TestCard(), lupchipman.Options{Method: w.method, Factors: w.factors}
	if err := c.gpu.Decompose(ctx, &got, card, o); err != nil {
		return err
	}
	if err := lupchipman.Decompose(ctx, &want, card, o); err != nil {
		return err
	}
	if !metrics.Agree(&got, &want).Passes() {
		return fmt.Errorf("%s gives wrong results for %v (please report the output of `quasiview devices --check`)",
			c.gpu.Device(), w.method)
	}
	return nil
}
