BUILD_PACKAGES := ca-certificates gcc libc6-dev pkg-config libgl-dev libx11-dev libxcursor-dev libxi-dev \
	libxinerama-dev libxrandr-dev libxxf86vm-dev libegl1 libegl-mesa0 libglx-mesa0 libgl1-mesa-dri
TEST_PACKAGES := dbus-daemon xvfb xdotool glslang-tools
WHEEL_PACKAGES := gcc-mingw-w64-x86-64-win32 python3
DRIVER_PACKAGES := libvulkan1 mesa-vulkan-drivers
PACKAGING_PACKAGES := $(WHEEL_PACKAGES) dpkg-dev icoutils librsvg2-bin zip
PLATFORM_PACKAGES := desktop-file-utils python3-numpy python3-venv qemu-user unzip wine wine64
PREFIX ?= /usr/local
# Debian's packages are for its own interpreter, whichever comes first on the PATH.
export PYTHON ?= $(firstword $(wildcard /usr/bin/python3) python3)
LINT_VERSION := v2.15.0
LINT := build/golangci-lint-$(LINT_VERSION)

.PHONY: run build install uninstall package wheel test-packages test test-python test-drivers race soak lint generate weights clean

# Without a display, this writes the viewer's picture instead.
run: build
	@if [ -n "$$DISPLAY" ] || [ "$$(uname)" != Linux ]; then build/quasiview $(ARGS); \
	else echo "There is no display, so here is a picture of what the viewer would show."; \
		build/quasiview --png "$(CURDIR)/build/quasiview.png" $(ARGS); fi

define BUILD
@scripts/need-packages $(BUILD_PACKAGES)
go build -o build/quasiview .
@touch build/quasiview
endef

build:
	$(BUILD)

# Go runs only if a source has changed, so that `sudo make install` needs none.
build/quasiview: go.mod $(shell find . -path ./build -prune -o -type f \( -name '*.go' -o -name '*.s' -o -name '*.glsl' -o -name '*.npz' -o -name '*.svg' \) -print)
	$(BUILD)

install: build/quasiview
	@DESTDIR="$(DESTDIR)" scripts/install build/quasiview "$(PREFIX)"

uninstall:
	@DESTDIR="$(DESTDIR)" scripts/install --remove "$(PREFIX)"

package:
	@scripts/need-packages $(BUILD_PACKAGES) $(PACKAGING_PACKAGES)
	@scripts/package

wheel:
	@scripts/need-packages ca-certificates gcc libc6-dev $(WHEEL_PACKAGES)
	@$(PYTHON) python/backend/wheels.py build/packages

test-packages: package
	@scripts/need-packages $(TEST_PACKAGES) $(PLATFORM_PACKAGES)
	QUASIVIEW_PACKAGES="$(CURDIR)/build/packages" go test -count 1 -timeout 30m ./e2e -run Package

test: test-python
	@scripts/need-packages $(BUILD_PACKAGES) $(TEST_PACKAGES)
	go test -timeout 30m ./...

test-python: build
	@scripts/need-packages python3-numpy
	rm -rf build/python
	PYTHONPATH=python/backend $(PYTHON) -c 'import wheels; wheels.build_wheel("build/python")'
	$(PYTHON) -m zipfile --extract build/python/*.whl build/python
	PYTHONPATH=build/python QUASIVIEW_PROGRAM="$(CURDIR)/build/quasiview" $(PYTHON) -m unittest discover -s python/tests

# Mesa's two software drivers, each from a cold cache. Zink runs on Vulkan.
test-drivers: build
	@scripts/need-packages $(DRIVER_PACKAGES)
	scripts/check-driver build/quasiview llvmpipe
	scripts/check-driver build/quasiview zink

race:
	@scripts/need-packages $(BUILD_PACKAGES) $(TEST_PACKAGES)
	go test -race -timeout 30m ./internal/viewer/session ./internal/mueller/live ./internal/sys/parallel
	go test -race -timeout 30m ./e2e -run Soak

soak:
	@scripts/need-packages $(BUILD_PACKAGES) $(TEST_PACKAGES)
	QUASIVIEW_SOAK=10m QUASIVIEW_QUITS=200 go test -count 1 -v -timeout 60m ./internal/viewer/session ./e2e -run Soak

lint: $(LINT)
	@scripts/need-packages $(BUILD_PACKAGES) flake8 mypy python3-numpy
	$(PYTHON) -m flake8
	$(PYTHON) -m mypy
	go vet ./...
	for platform in linux/arm64 windows/amd64 darwin/arm64; do \
		CGO_ENABLED=0 GOOS=$${platform%/*} GOARCH=$${platform#*/} go vet . ./gpu ./polarimetry ./internal/... || exit; done
	go vet -C internal/engine/cpu/gen .
	$(LINT) run
	cd internal/engine/cpu/gen && $(CURDIR)/$(LINT) run

$(LINT):
	GOBIN="$(CURDIR)/build" go install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(LINT_VERSION)
	mv build/golangci-lint $@

generate:
	go generate ./internal/engine/cpu

# Each recipe was chosen on synthetic validation matrices. lienn and lienn-rnn have two stages.
TRAIN = build/trainer train -o build/weights/$(1)-$(2).npz --model $(1)
weights:
	mkdir -p build/weights
	CGO_ENABLED=0 go build -o build/trainer .
	$(call TRAIN,svlearn,3) --steps 300 --rate 0.01
	$(call TRAIN,unn,3) --soap --turns 6 --epochs 12 --steps 2000 --pool 200000 --rate 0.02
	$(call TRAIN,lienn,3) --soap --turns 12 --epochs 4 --steps 2000 --pool 200000 --rate 0.03 --seed 6
	mv build/weights/lienn-3.npz build/lienn-start.npz
	$(call TRAIN,lienn,3) --weights build/lienn-start.npz --soap --turns 12 --epochs 60 --steps 2000 --pool 200000 --rate 0.015
	$(call TRAIN,e2e,3) --steps 1500 --rate 0.01
	$(call TRAIN,unn-rnn,3) --soap --turns 6 --epochs 20 --steps 1000 --pool 200000 --rate 0.008
	$(call TRAIN,lienn-rnn,3) --steps 2500 --pool 200000 --rate 0.012 --seed 2
	mv build/weights/lienn-rnn-3.npz build/lienn-rnn-start.npz
	$(call TRAIN,lienn-rnn,3) --weights build/lienn-rnn-start.npz --soap --turns 6 --epochs 20 --steps 1000 --pool 200000 --rate 0.0015
	$(call TRAIN,e2e-rnn,3) --steps 900 --rate 0.015
	for model in unn lienn unn-rnn lienn-rnn; do $(call TRAIN,$$model,32) --ultrasound || exit; done
	$(call TRAIN,lienn-pair,3)
	$(call TRAIN,lienn-pair,128) --ultrasound
	cp build/weights/*.npz weights/

clean:
	rm -rf build
