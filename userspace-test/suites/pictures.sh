# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2094
# The dots that "ks0108ctl show" makes of files from Netpbm, cjpeg and qrencode. It needs no guest.

# dots [WIDTH HEIGHT as-is no-dither]: of the picture on standard input, as a PBM.
dots() {
	fit-picture - "${1:-128}" "${2:-64}" 1 "${3:-enlarge}" "${@:4}" | pamthreshold -simple | pamtopnm
}

# is_like PBM: the dots on standard input.
is_like() {
	cmp <(pnmtoplainpnm) <(pnmtoplainpnm "$1")
}

# noise WIDTH HEIGHT
noise() {
	pgmnoise -randomseed 1 "$1" "$2" | pamthreshold -simple | pamtopnm
}

lit_dots() {
	pamsumm -sum -brief
}

# reads COMMAND...: that turns a PPM into a file, which must be exact; and not when it is cut short.
reads() {
	noise 128 64 >art.pbm
	pgmtoppm blue-white <art.pbm | pamdepth 255 | "$@" >art
	dots <art | is_like art.pbm
	contains "$(head -c $(($(stat -c %s art) * 3 / 4)) art | dots 2>&1 || true)" 'damaged or cut short'
}

as_pbm() {
	ppmtopgm | pamthreshold -simple | pamtopnm
}

as_plain_pbm() {
	as_pbm | pnmtoplainpnm
}

as_xbm() {
	as_pbm | pbmtoxbm
}

as_interlaced_png() {
	pamdepth 65535 | pamfunc -adder 1 | pnmtopng -force -interlace
}

as_webp() {
	pnmtopng | cwebp -quiet -lossless -o - -- -
}

as_arduino_header() {
	printf '%s\n' '// a logo, width: see below' '#pragma once' '#ifndef LOGO_H' '/* { 1, 2 } */'
	as_xbm | sed 's/static char \(.*\)=/const uint8_t \1 PROGMEM =/'
}

reads_a_jpeg() {
	local lit

	pgmramp -lr 512 256 | cjpeg "$@" >ramp.jpg
	# Its darkest quarter has an eighth of the light.
	lit=$(dots <ramp.jpg | pamcut -width 32 | lit_dots)
	((lit > 32 * 64 / 8 - 25 && lit < 32 * 64 / 8 + 25))
	contains "$(head -c -40 ramp.jpg | dots 2>&1 || true)" 'damaged or cut short'
}

a_photograph_is_the_same_interlaced() {
	pgmnoise -randomseed 2 -maxval 65535 100 50 >photo.pgm
	pnmtopng photo.pgm | dots >photo.pbm
	pnmtopng -interlace photo.pgm | dots | is_like photo.pbm
}

line_art_grows_by_whole_numbers() {
	noise 122 32 >art.pbm
	dots <art.pbm | is_like <(pnmpad -black -left 3 -right 3 -top 16 -bottom 16 art.pbm)
	noise 25 20 >art.pbm
	pamenlarge 3 art.pbm | pnmpad -black -left 26 -right 27 -top 2 -bottom 2 >large.pbm
	dots <art.pbm | is_like large.pbm
	pamenlarge 7 art.pbm | dots | is_like large.pbm
	dots 40 20 as-is <art.pbm | pamcut -left 7 -width 25 | is_like art.pbm
}

thin_lines_last_when_line_art_shrinks() {
	pbmmake -white 1000 512 | pnmpad -black -left 1 | pnmpad -white -left 23 | dots >thin.pbm
	same $((128 * 64 - $(lit_dots <thin.pbm))) 64
}

a_qr_code_can_be_read() {
	local text='WIFI:T:WPA;S:HomeNetwork;P:example-passphrase;;' options

	for options in '' '-m 1' '-s 10 -l H'; do
		# shellcheck disable=SC2086
		qrencode $options -o - "$text" | dots | pamenlarge 4 | pnmtopng >code.png
		same "$(zbarimg -q --raw --nodbus code.png)" "$text"
	done
}

# a_logo_is_plain COLOUR: sharp, and with soft edges.
a_logo_is_plain() {
	noise 16 8 | pamenlarge 8 | tee logo.pbm | pamdepth 255 >sharp.pgm
	pnmsmooth sharp.pgm >soft.pgm
	ppmmake "$1" 128 64 | pnmtopng -alpha sharp.pgm | dots | is_like logo.pbm
	ppmmake "$1" 128 64 | pnmtopng -alpha soft.pgm | dots >soft.pbm
	(($(pamarith -xor soft.pbm logo.pbm | lit_dots) < 128 * 64 / 10))
}

# every_part_stands_out COLOUR COLOUR cat|pnminvert: a square and bars, with nothing behind them
every_part_stands_out() {
	pbmmake -white 48 48 | pnmpad -black -left 4 -right 12 -top 8 -bottom 8 >mark.pbm
	pbmmake -gray 14 1 | pamenlarge -xscale 4 -yscale 20 | pnmpad -black -left 4 -right 4 -top 22 -bottom 22 >bars.pbm
	pnmcat -lr mark.pbm bars.pbm | tee logo.pbm | pamdepth 255 >alpha.pgm
	pnmcat -lr <(ppmmake "$1" 64 64) <(ppmmake "$2" 64 64) | pnmtopng -alpha alpha.pgm | dots | "$3" | is_like logo.pbm
}

an_outline_stays_dark() {
	pbmmake -white 40 40 | pnmpad -black -left 44 -right 44 -top 12 -bottom 12 >inside.pbm
	pbmmake -white 44 44 | pnmpad -black -left 42 -right 42 -top 10 -bottom 10 | pamdepth 255 >alpha.pgm
	pnmtopng -alpha alpha.pgm inside.pbm | dots | is_like inside.pbm
}

nearly_black_and_white_are_flat() {
	pnmcat -lr <(pgmmake 0.03 60 64) <(pgmmake 0 4 64) <(pgmmake 0.98 64 64) | dots |
		is_like <(pnmcat -lr <(pbmmake -black 64 64) <(pbmmake -white 64 64))
}

# soft_edges_are_clean SIDE: of a square in an icon that is so large
soft_edges_are_clean() {
	local margin=$(($1 / 4))

	pbmmake -white $(($1 / 2)) $(($1 / 2)) | pnmpad -black -left $margin -right $margin -top $margin -bottom $margin |
		pamdepth 255 | pnmsmooth | dots >icon.pbm
	pamcut -left 56 -width 16 icon.pbm | is_like <(pbmmake -white 16 32 | pnmpad -black -top 16 -bottom 16)
	pamcut -top 24 -height 16 icon.pbm | is_like <(pbmmake -white 32 16 | pnmpad -black -left 48 -right 48)
}

dithering_can_be_switched_off() {
	pgmramp -lr 128 64 | dots 128 64 enlarge no-dither |
		is_like <(pnmcat -lr <(pbmmake -black 64 64) <(pbmmake -white 64 64))
}

other_formats_are_named() {
	contains "$(noise 8 8 | pamtotiff | dots 2>&1 || true)" 'a TIFF picture, which must be converted: convert FILE'
	contains "$(echo '<svg xmlns="a"/>' | dots 2>&1 || true)" 'rsvg-convert'
	contains "$(echo '/* width */ int main() { }' | dots 2>&1 || true)" 'is not a PNG'
}

later_pictures_are_warned_of() {
	noise 8 8 | pamdepth 255 | tee one.pgm | pnmtopng >one.png
	cjpeg one.pgm >one.jpg
	pnminvert one.pgm >other.pgm
	img2webp one.png other.pgm -o two.webp
	contains "$(cat one.png one.png | dots 2>&1 >/dev/null)" 'only the first is shown'
	contains "$(cat one.jpg one.jpg | dots 2>&1 >/dev/null)" 'only the first is shown'
	contains "$(dots <two.webp 2>&1 >/dev/null)" 'only the first is shown. To play them: convert FILE -coalesce pgm:- |'
	same "$(fit-picture one.png 8 8 1 as-is 2>&1 >/dev/null)" ''
}

# exif ORIENTATION
exif() {
	printf 'MM\0*\0\0\0\10\0\1\1\22\0\3\0\0\0\1\0%b\0\0\0\0\0\0' "\\x0$1"
}

# is_upright ORIENTATION TRANSFORMS: those of pamflip that make it of an upright picture.
is_upright() {
	local crc

	noise 8 4 | pamenlarge 16 | tee upright.pbm | pamflip -xform="$2" | pamdepth 255 >stored.pgm
	pnmtopng stored.pgm >stored.png
	crc=$({ printf eXIf; exif "$1"; } | gzip | tail -c 8 | od -A n -N 4 -t x4 --endian=little | sed -E 's/ //g; s/../\\x&/g')
	{ head -c -12 stored.png; printf '\0\0\0\32eXIf'; exif "$1"; printf %b "$crc"; tail -c 12 stored.png; } |
		dots | is_like upright.pbm

	pamenlarge 16 stored.pgm | cjpeg -quality 100 >stored.jpg
	{ printf '\377\330\377\341\0\42Exif\0\0'; exif "$1"; tail -c +3 stored.jpg; } | dots | is_like upright.pbm
}

# Each is only a header, so a refusal that came after decoding would call it cut short.
refuses_a_huge_picture() {
	local header

	for header in 'P4 6000 6000\n' 'GIF89a\x70\x17\x70\x17\0\0\0,\0\0\0\0' \
		'#define a_width 6000\n#define a_height 6000\n' \
		'BM\0\0\0\0\0\0\0\0\x36\0\0\0\x28\0\0\0\x70\x17\0\0\x70\x17\0\0\1\0\x18\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0'; do
		contains "$(printf %b "$header" | dots 2>&1 || true)" 'has 6000x6000 pixels, which is over 32 million'
	done
	contains "$({ pgmmake 0 6000 6000 | cjpeg | head -c 2000 | dots; } 2>&1 || true)" 'has 6000x6000 pixels'
}

# fits_in_memory COMMAND...: that makes a file of 32 million pixels.
fits_in_memory() {
	ppmmake red 6400 5000 | "$@" | /usr/bin/time -f %M -o kib fit-picture - 128 64 1 enlarge >/dev/null
	(($(<kib) * 1024 < 200000000))
}

# as_large_webp OPTION...: with an alpha that has no simple palette
as_large_webp() {
	pnmtopng -force -compression 1 -alpha <(pgmramp -diag 6400 5000) | cwebp -quiet -m 0 -q 0 "$@" -o - -- -
}

with_alpha() {
	pnmtopng -force -compression 1 -alpha <(pgmmake 0.5 6400 5000)
}

# two_greys GREY GREY: the dots that are set for a picture of these two, out of 255
two_greys() {
	{ echo P2 128 64 255 "$1"; printf "$2 %.0s" {1..8191}; } | dots | lit_dots
}

fades_stay() {
	same "$(two_greys 16 17) $(two_greys 17 16) $(two_greys 0 16)" '0 0 0'
	same "$(two_greys 255 254) $(two_greys 240 241)" '8192 8192'
	same "$(two_greys 60 30) $(two_greys 200 230)" '1 8191'
}

# A third of it is sky of one grey. The mean is 18 of 255.
a_dark_photograph_shows() {
	local lit

	lit=$(pnmcat -tb <(pgmmake 0.086 128 22) <(pgmnoise -randomseed 1 128 42 | pamfunc -divisor 8) | dots | lit_dots)
	((lit > 450 && lit < 620))
}

# It is faint, and on its own, but not plain.
a_cut_out_portrait_is_not_lifted() {
	pbmmake -white 48 48 | pnmpad -black -left 4 -right 12 -top 8 -bottom 8 >mark.pbm
	pnmcat -lr mark.pbm mark.pbm | pamdepth 255 >alpha.pgm
	pnmcat -lr <(pgmmake 1 64 64) <(pgmnoise -randomseed 1 64 64 | pamfunc -divisor 3) |
		pnmtopng -alpha alpha.pgm | dots >portrait.pbm
	(($(pamcut -left 64 portrait.pbm | lit_dots) < 48 * 48 / 4))
}

a_faint_thin_line_lasts() {
	pnmcat -tb <(pgmmake 1 128 8) <(pgmmake 0 128 20) <(pgmmake 0.3 128 1) <(pgmmake 0 128 35) | dots >line.pbm
	same "$(pamcut -top 28 -height 1 line.pbm | lit_dots)" 128
}

# Half of it is nearly black, as art's background may be.
a_photograph_keeps_its_shadows() {
	pnmcat -lr <(pgmramp -tb 64 64 | pamfunc -divisor 11) \
		<(pgmnoise -randomseed 1 64 64 | pamfunc -divisor 6 | pamfunc -adder 100) | dots >shadow.pbm
	(($(pamcut -width 60 shadow.pbm | lit_dots) > 100))
}

a_grey_area_gets_no_outline() {
	pgmmake 0.4 20 60 | pnmpad -black -left 54 -right 54 -top 2 -bottom 2 | pnmpad -white -left 0 |
		pnmpaste <(pgmmake 1 40 64) 0 0 | pnmpaste <(pgmmake 0.5 1 64) 40 0 | dots >area.pbm
	(($(pamcut -left 54 -width 1 area.pbm | lit_dots) < 40))
}

a_halftone_keeps_its_grey() {
	local lit

	lit=$(pbmmake -gray 1023 511 | dots | lit_dots)
	((lit > 3800 && lit < 4400))
}

# le SIZE NUMBER...: little-endian numbers, as printf's %b takes them
le() {
	local number byte

	for number in "${@:2}"; do
		for ((byte = 0; byte < $1; byte++)); do
			printf '\\x%02x' $((number >> 8 * byte & 255))
		done
	done
}

# shows_as ROW...: the 8x2 picture on standard input, with 0 for white.
shows_as() {
	dots 8 2 as-is | is_like <(echo P1 8 2 "$@")
}

# bmp HEADER-SIZE OFFSET BPP PACKING PIXELS: 8x2, in black and white
bmp() {
	printf %b "BM$(le 4 0 0 "$2" "$1" 8 2)$(le 2 1 "$3")"
	(($1 == 16)) || printf %b "$(le 4 "$4" 0 0 0 2 0)"
	printf %b "$(le 4 0 0xffffff)$5"
}

odd_bmp_headers() {
	local rows

	rows=$(le 1 1 1 1 0 0 0 0 0 1 0 0 0 0 0 0 0)
	bmp 16 38 8 0 "$rows" | shows_as 01111111 00011111
	bmp 40 54 8 0 "$rows" | shows_as 01111111 00011111
	contains "$(bmp 40 62 1 3 "$rows" | dots 2>&1 || true)" 'no known kind'
}

bmp_without_its_last_padding() {
	bmp 40 62 1 0 "$(le 1 0xe0 0 0 0 0x80)" | shows_as 01111111 00011111
	contains "$(bmp 40 62 1 0 "$(le 1 0xe0 0 0)" | dots 2>&1 || true)" 'cut short'
}

bmp_runs() {
	# A run, three plain pixels and their padding, a run, the row's end, a run, a jump, a run, the end
	bmp 40 62 8 1 "$(le 1 2 1 0 3 0 1 0 0 3 1 0 0 1 1 0 2 4 0 3 1 0 1)" | shows_as 01111000 00101000
	bmp 40 62 4 2 "$(le 1 5 0x10 0 3 0x01 0x10 0 0 8 0x01 0 1)" | shows_as 10101010 01010100
}

# gif INDEX-BITS CODE...: 8x2, in black and white. With 11 bits, each code has 12.
gif() {
	local codes=("${@:2}") data=''

	for ((i = 0; i < ${#codes[@]}; i += 2)); do
		data+=$(le 3 $((codes[i] | codes[i + 1] << 12)))
	done
	printf %b "GIF89a$(le 2 8 2)$(le 1 0x80 0 0 0 0 0 255 255 255),$(le 2 0 0 8 2)$(le 1 0 "$1" $((${#data} / 4)))$data\\0;"
}

odd_gifs() {
	gif 11 2048 1 2050 0 2052 2053 2054 1 0 0 0 2049 | shows_as 00011111 11111011
	contains "$(gif 11 2048 1 4000 0 | dots 2>&1 >/dev/null)" 'a part of it is missing'
	pgmnoise -randomseed 1 128 64 | tee noise.pgm | dots >expected.pbm
	pamtogif -quiet noise.pgm | dots | is_like expected.pbm
	pamtogif -quiet -interlace noise.pgm | dots | is_like expected.pbm
	pamtogif -quiet -noclear noise.pgm | head -c -1 | dots | is_like expected.pbm
	pnmtopng noise.pgm | head -c -2 | dots | is_like expected.pbm
}

# array_advice_works HEADER MESSAGE
array_advice_works() {
	local advice

	printf '%b\nconst uint8_t wedge[] = { 0b10000000, 0xe0 };\n' "$1" >wedge.h
	advice=$(dots <wedge.h 2>&1 >/dev/null || true)
	contains "$advice" "$2"
	contains "$advice" "If each byte is a column of 8 dots, as in a KS0108's RAM, show cannot read it"
	advice=$(sed -n 's/.*: \(perl .*\)FILE | .*/\1 wedge.h/p' <<<"${advice/WIDTH HEIGHT/8 2}")
	sh -c "$advice" | shows_as 10000000 11100000
}

# GIMP's headers have a macro with numbers in it, and their pixels in a string.
only_a_short_xbm_is_called_damaged() {
	local message

	printf '%s\n' 'int width = 2, height = 2;' '#define NEXT(p) { p[0] = 33; p += 4; }' \
		'char *pixels = "!!!!````````!!!!";' >string.h
	message=$(dots <string.h 2>&1 >/dev/null || true)
	contains "$message" 'has no array of numbers'
	[[ $message != *damaged* ]]
	contains "$(noise 8 8 | pbmtoxbm | sed 's/,0x..}/}/' | dots 2>&1 >/dev/null || true)" 'is damaged or cut short'
}

an_xbm_is_certain() {
	same "$(noise 8 8 | as_arduino_header | dots 2>&1 >/dev/null)" ''
	contains "$(noise 8 8 | pbmtoxbm | sed 's/}/,0x00}/' | dots 2>&1 >/dev/null)" 'more bytes'
}

suite_pictures() {
	local orientation=0 transforms

	need netpbm libjpeg-turbo-progs webp qrencode zbar-tools time
	start_host_suite pictures

	check "PNG" reads pnmtopng
	check "PNG, interlaced, of 16 bits" reads as_interlaced_png
	check "BMP of 1 bit" reads ppmtobmp -bpp 1
	check "BMP of 24 bits" reads ppmtobmp -bpp 24
	check "GIF" reads pamtogif
	check "PBM" reads as_pbm
	check "plain PBM" reads as_plain_pbm
	check "PGM" reads ppmtopgm
	check "PPM" reads cat
	check "XBM" reads as_xbm
	check "XBM in a header for an Arduino" reads as_arduino_header
	check "WebP" reads as_webp
	check "JPEG" reads_a_jpeg
	check "progressive JPEG" reads_a_jpeg -progressive
	check "a photograph is the same interlaced" a_photograph_is_the_same_interlaced
	check "line art grows by whole numbers" line_art_grows_by_whole_numbers
	check "thin lines last when line art shrinks" thin_lines_last_when_line_art_shrinks
	check "a QR code can be read" a_qr_code_can_be_read
	check "a dark grey logo is plain" a_logo_is_plain '#404040'
	check "a blue logo is plain" a_logo_is_plain blue
	check "black letters stand out beside a light mark" every_part_stands_out white black cat
	check "and white ones beside a black mark" every_part_stands_out black white pnminvert
	check "an outline stays dark" an_outline_stays_dark
	check "nearly black and nearly white are flat" nearly_black_and_white_are_flat
	check "soft edges are clean" soft_edges_are_clean 64
	check "also when the icon grows" soft_edges_are_clean 16
	check "a fade stays black or white" fades_stay
	check "a dark photograph shows" a_dark_photograph_shows
	check "a photograph keeps its shadows" a_photograph_keeps_its_shadows
	check "a portrait that was cut out is not lifted" a_cut_out_portrait_is_not_lifted
	check "a faint thin line lasts" a_faint_thin_line_lasts
	check "a grey area gets no outline" a_grey_area_gets_no_outline
	check "a halftone keeps its grey" a_halftone_keeps_its_grey
	check "BMP with a short header, or a wrong offset" odd_bmp_headers
	check "BMP whose last row lacks its padding" bmp_without_its_last_padding
	check "BMP with runs" bmp_runs
	check "GIF with long codes, and files that lack only their end" odd_gifs
	check "a C array of uncertain bit order" array_advice_works '#define W_WIDTH 8\n#define W_HEIGHT 2' mirrored
	check "a C array without its size" array_advice_works "// 'wedge', 8x2px" 'does not define its width'
	check "an XBM's bit order is certain" an_xbm_is_certain
	check "only a short XBM is called damaged" only_a_short_xbm_is_called_damaged
	check "dithering can be switched off" dithering_can_be_switched_off
	check "other formats are named" other_formats_are_named
	check "pictures after the first are warned of" later_pictures_are_warned_of
	for transforms in leftright,leftright leftright leftright,topbottom topbottom transpose \
		transpose,topbottom transpose,topbottom,leftright transpose,leftright; do
		check "EXIF orientation $((++orientation))" is_upright $((orientation)) $transforms
	done
	check "a huge picture is refused before it is decoded" refuses_a_huge_picture
	check "32 million pixels with alpha take under 200 MB" fits_in_memory with_alpha
	check "and so does the worst JPEG" fits_in_memory cjpeg -progressive -sample 1x1
}

# Making these takes too long for "make test".
suite_large_pictures() {
	need netpbm webp time
	start_host_suite large-pictures
	check "a lossless WebP of 32 million pixels takes under 200 MB" fits_in_memory as_large_webp -lossless
	check "and so does a lossy one with alpha" fits_in_memory as_large_webp
}
