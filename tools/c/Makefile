# make [OUT=directory]   builds OUT/adapter
# make check             holds it to the golden vectors
# make random [SEED=1]   holds it to fresh cases

OUT ?= build
CFLAGS ?= -O2
UEPSPEC ?= uepspec
SEED ?= 0

# The transform gives the specification's bits only without fused multiply-add (wavelet.md).
STRICT = -std=c11 -pedantic -Wall -Wextra -ffp-contract=off
SOURCES = $(wildcard algorithms/*.c adapter/*.c)
HEADERS = $(wildcard algorithms/*.h adapter/*.h)

# What must not be answered with "unsupported".
DWT = dwt.forward,dwt.inverse,dwt.levels,dwt.mask,dwt.subbands
REQUIRED = arithmetic,conv.decode,conv.encode,$(DWT),gf,rs,spiht

$(OUT)/adapter: $(SOURCES) $(HEADERS) Makefile
	mkdir -p "$(OUT)"
	$(CC) $(STRICT) $(CFLAGS) -Ialgorithms $(SOURCES) $(LDFLAGS) -lm -o "$@"

check: $(OUT)/adapter
	$(UEPSPEC) check --require $(REQUIRED) -- "$(OUT)/adapter"

random: $(OUT)/adapter
	$(UEPSPEC) check --random 200 --seed $(SEED) --only $(REQUIRED) --require $(REQUIRED) \
		--save "$(OUT)/failures" -- "$(OUT)/adapter"

clean:
	rm -f "$(OUT)/adapter"

.PHONY: check random clean
