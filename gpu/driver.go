//go:build cgo && !nogl && !darwin

package gpu

import (
	"errors"
	"fmt"
	"regexp"
	"strings"

	"github.com/go-gl/gl/v4.3-core/gl"
)

var softwareRenderer = regexp.MustCompile(`(?i)llvmpipe|softpipe|swiftshader|software|basic render|\bswr\b`)

func queryInfo(contextName string) Info {
	text := func(name uint32) string { return gl.GoStr(gl.GetString(name)) }
	info := Info{
		Vendor: text(gl.VENDOR), Renderer: text(gl.RENDERER), Version: text(gl.VERSION), GLSL: text(gl.SHADING_LANGUAGE_VERSION), Context: contextName,
	}
	info.Software = softwareRenderer.MatchString(info.Renderer)
	gl.GetInteger64v(gl.MAX_SHADER_STORAGE_BLOCK_SIZE, &info.MaxBuffer)
	return info
}

// check turns GL's error flag into an error.
func check() error {
	switch code := gl.GetError(); code {
	case gl.NO_ERROR:
		return nil
	case gl.OUT_OF_MEMORY:
		return errors.New("the GPU is out of memory")
	default:
		return fmt.Errorf("OpenGL error 0x%x", code)
	}
}

func compile(source string) (uint32, error) {
	text, free := gl.Strs(source + "\x00")
	defer free()
	program := gl.CreateShaderProgramv(gl.COMPUTE_SHADER, 1, text)
	var linked int32
	gl.GetProgramiv(program, gl.LINK_STATUS, &linked)
	if linked == gl.TRUE {
		return program, nil
	}
	log, length := make([]byte, 1024), int32(0)
	gl.GetProgramInfoLog(program, int32(len(log)), &length, &log[0])
	gl.DeleteProgram(program)
	return 0, fmt.Errorf("the driver rejected the shader: %s", strings.TrimSpace(string(log[:length])))
}
