# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# "ks0108ctl print" with the fonts and the scripts that users have, into a file. It needs no guest.

NIMBUS=/usr/share/fonts/opentype/urw-base35/NimbusSansNarrow-Bold.otf
X11=/usr/share/fonts/X11/misc
# What follows it is drawn from left to right, as it is.
AS_IT_IS=$'\xe2\x80\xad'

# printed ARGUMENT...: the dots, as a PBM. What print has said is in the file "said".
printed() {
	rm -f printed.pbm
	ks0108ctl print --panel printed.pbm "$@" 2>said
	cat printed.pbm
}

# prints_alike "OPTION..." TEXT TEXT: some dots, the same for both, and no warning.
prints_alike() {
	local options

	read -r -a options <<<"$1"
	printed "${options[@]}" -- "$3" >expected.pbm
	same "$(<said)" ''
	(($(lit_dots <expected.pbm)))
	printed "${options[@]}" -- "$2" | cmp - expected.pbm
	same "$(<said)" ''
}

# warns MESSAGE ARGUMENT...: once.
warns() {
	printed "${@:2}" >/dev/null
	contains "$(<said)" "$1"
	same "$(wc -l <said)" 1
}

# refuses_font MESSAGE FONT
refuses_font() {
	contains "$(ks0108ctl print --panel none.pbm --font "$2" x 2>&1 || echo "exit $?")" "$1"
	test ! -e none.pbm
}

# square_font "LEFT BOTTOM": its A is 8x8 dots, and its default is an empty space.
square_font() {
	printf '%s\n' 'STARTFONT 2.1' 'FONT square' 'SIZE 8 75 75' 'FONTBOUNDINGBOX 8 9 0 -1' 'STARTPROPERTIES 3' \
		'FONT_ASCENT 8' 'FONT_DESCENT 1' 'DEFAULT_CHAR 32' ENDPROPERTIES 'CHARS 2' \
		'STARTCHAR space' 'ENCODING 32' 'SWIDTH 1000 0' 'DWIDTH 8 0' 'BBX 0 0 0 0' BITMAP ENDCHAR \
		'STARTCHAR A' 'ENCODING 65' 'SWIDTH 1000 0' 'DWIDTH 8 0' "BBX 8 8 $1" BITMAP FF FF FF FF FF FF FF FF ENDCHAR ENDFONT
}

# square_is_whole "LEFT BOTTOM" SED-SCRIPT OPTION...
square_is_whole() {
	square_font "$1" | sed "$2" >square.bdf
	same "$(printed --font square.bdf "${@:3}" A | lit_dots)" 64
	same "$(<said)" ''
}

accents_show_on_the_first_line() {
	printed --font $NIMBUS:20 '' ÄÖÜ | pnmcrop -black >expected.pbm
	printed --font $NIMBUS:20 ÄÖÜ | pnmcrop -black | cmp - expected.pbm
}

# gaps_come_from FONT OTHER TEXT
gaps_come_from() {
	printed --font "$2" "$3" | pnmcrop -black >expected.pbm
	printed --font "$1" "$3" | pnmcrop -black | cmp - expected.pbm
	same "$(<said)" ''
}

# in_code_page NAME: as in the Unicode twin, also from the code page's own bytes.
in_code_page() {
	printed --font $X11/7x13.pcf.gz Привет >expected.pbm
	printed --font "$X11/7x13-$1.pcf.gz" Привет | cmp - expected.pbm
	iconv -f UTF-8 -t "$1" <<<Привет | printed --font "$X11/7x13-$1.pcf.gz" | cmp - expected.pbm
	gaps_come_from "$X11/7x13-$1.pcf.gz" normal é
}

reads_console_fonts() {
	prints_alike "--font $BUILD/host-tools/fonts/large.psf" 'é°' 'é°'
	printed --font large 'é°' | cmp - expected.pbm
	# It is a PSF 1, and packed.
	printed --font $X11/8x13.pcf.gz A Ж >expected.pbm
	printed --font /usr/share/consolefonts/Uni2-Fixed13.psf.gz A Ж | cmp - expected.pbm
}

an_accent_without_a_letter_of_its_own_shows() {
	(($(printed --font large $'q\xcc\x83' | lit_dots) > $(printed --font large q | lit_dots)))
}

a_backwards_line_scrolls_from_its_start() {
	local tool

	printed --font large --box 45x15+0+0 שלוםא >expected.pbm
	ks0108ctl print --panel moving.pbm --font large --box 45x15+0+0 --scroll שלוםאבגדהו &
	tool=$!
	eventually cmp -s moving.pbm expected.pbm
	kill $tool
}

plain_text_loads_no_library() {
	LD_DEBUG=files printed --font large 'Zażółć ▶ Привет' >/dev/null
	same "$(grep -c -E 'freetype|fribidi|unistring' said || true)" 0
	LD_DEBUG=files printed שלום >/dev/null
	grep -q fribidi said
}

an_empty_glyph_is_missing() {
	square_font '0 0' | sed 's/ENCODING 32/ENCODING 46/; s/DEFAULT_CHAR 32/DEFAULT_CHAR 65/' >point.bdf
	gaps_come_from point.bdf normal .
}

# drops TEXT: as printf takes it, between two letters.
drops() {
	printed ab >expected.pbm
	printf 'a%bb' "$1" | printed | cmp - expected.pbm
	same "$(<said)" ''
}

# decodes BYTES TEXT: the bytes, as printf takes them, give this text; also if they come one by one.
decodes() {
	local byte

	printed "$2" >expected.pbm
	printf %b "$1" | printed | cmp - expected.pbm
	for byte in $(printf %b "$1" | od -A n -t x1); do
		printf %b "\\x$byte"
		sleep 0.01
	done | printed | cmp - expected.pbm
}

a_character_may_span_two_blocks() {
	local padding

	printed '€😀é' >expected.pbm
	for padding in {4087..4096}; do
		printed "$(printf "%${padding}s" | tr ' ' '\1')€😀é" | cmp - expected.pbm
	done
}

# instructions CHARACTER: what printing 100,000 of them costs.
instructions() {
	head -c 100000 /dev/zero | tr '\0' "$1" |
		valgrind --tool=callgrind --callgrind-out-file=/dev/null ks0108ctl print --panel cost.pbm 2>&1 |
		sed -n 's/.*Collected : //p'
}

tabs_cost_what_letters_do() {
	(($(instructions '\t') < 2 * $(instructions x)))
}

suite_letters() {
	local sequence

	need netpbm fonts-urw-base35 fonts-unifont fonts-noto-color-emoji console-setup-linux valgrind
	start_host_suite letters
	square_font '0 0' >icon.bdf

	check "accents show on the first line" accents_show_on_the_first_line
	check "an icon fills a box of its size" square_is_whole '0 0' '' --box 8x8+0+0
	check "ink that hangs over the top and the left is whole" square_is_whole '-2 3' ''
	check "and over the bottom and the right" square_is_whole '3 -6' '' --box 12x9+0+0 --align right
	check "a BDF without its count and heights" square_is_whole '0 0' '/^CHARS\|^SWIDTH\|^ENDFONT/d; s/SCENT ./SCENT 0/'
	check "console fonts" reads_console_fonts
	check "a font in ISO 8859-5" in_code_page ISO8859-5
	check "a font in KOI8-R" in_code_page KOI8-R
	check "gaps come from a built-in font" gaps_come_from icon.bdf normal 21C
	check "and from Unifont" gaps_come_from large /usr/share/fonts/opentype/unifont/unifont.otf:16 夜に駆ける
	check "decomposed Vietnamese" prints_alike '--font large' $'Vie\xcc\xa3\xcc\x82t e\xcc\x82\xcc\xa3' 'Việt ệ'
	check "decomposed Korean" prints_alike '--font large' $'\xe1\x84\x92\xe1\x85\xa1\xe1\x86\xab' 한
	check "an accent without a letter of its own shows" an_accent_without_a_letter_of_its_own_shows
	check "Hebrew, with digits and brackets" prints_alike '--font large' 'אב (12) גד' "${AS_IT_IS}דג (12) בא"
	check "Hebrew, wrapped" prints_alike '--font large --wrap --box 45x30+0+0' 'אב גד הו' "${AS_IT_IS}דג בא"$'\n'"${AS_IT_IS}וה"
	check "Hebrew, scrolling" a_backwards_line_scrolls_from_its_start
	check "Arabic is joined" prints_alike '--font large' سلام $'\xe2\x80\xad\xef\xbb\xa1\xef\xbb\xbc\xef\xba\xb3'
	check "Persian is not, at a non-joiner" prints_alike '--font large' $'می\xe2\x80\x8cخ' \
		$'\xe2\x80\xad\xef\xba\xa5\xef\xaf\xbd\xef\xbb\xa3'
	check "Hindi is warned of" warns pango-view --font large हिन्दी
	check "so is a letter that cannot be joined" warns 'U+06B5 cannot be joined' --font large بڵب
	check "so is what no font has" warns fonts-unifont 日本 語
	check "so is a line that is cut" warns --wrap "$(seq -s ' ' 20)" "$(seq -s ' ' 30)"
	check "so are lines that are left out" warns 'lines are left out' {1..10}
	check "so is ink that is cut" warns 'is 8 dots high, and is cut to 7' --font icon.bdf --box 8x7+0+0 A
	check "but not blanks that are cut" prints_alike '--box 10x8+0+0' $'ab   \n\n' ab
	check "a font of colour pictures is named" refuses_font '(Noto Color Emoji) is a font of colour' \
		/usr/share/fonts/truetype/noto/NotoColorEmoji.ttf
	head -n 26 icon.bdf >cut.bdf
	check "a font that is cut short is named" refuses_font 'cut.bdf is damaged: it is cut short' cut.bdf
	check "a glyph without dots is missing" an_empty_glyph_is_missing
	for sequence in '\e[?25l\e[?7h' '\e[>4;2m\e[2 q\e[10C\e[H' '\e7\e8\e=\e(0\e#8\e%G' '\xc2\x9b31m' \
		'\e]0;a title, \xc3\xa9\a' '\e]8;;file://host/a long/path/that/is/over/64/bytes/........................\e\x5c' \
		'\ePq#0~~\n-~~\e\x5c' '\e]P0102030\e]R' '\ektitle\e\x5c' '\f\v\0\a\b\x7f\xc2\x85'; do
		check "it drops $sequence" drops "$sequence"
	done
	check "broken UTF-8" decodes '\xe2\x82\xac\xe9x\xc0\xafy\xe2\x82' '€éxÀ¯yâ‚'
	check "Windows-1252" decodes '\xffa \x805 \x81\xab\x96\xbb' 'ÿa €5 «–»'
	check "UTF-16" decodes '\xff\xfea\x00\xac \r\x00\n\x00=\xd8\x00\xdeb\x00' $'a€\n😀b'
	check "UTF-16, high byte first" decodes '\xfe\xff\x00a\x01\n\x00\n\x00b' $'aĊ\nb'
	check "broken UTF-16" decodes '\xff\xfe=\xd8a\x00\x00\xdeb\x00c' '�a�b�'
	check "a character may span two blocks" a_character_may_span_two_blocks
	check "a broken title ends with its line" prints_alike '' $'a\e]0;title\nb' $'a\nb'
	check "tabs stop at every eighth letter" prints_alike '' $'e\xcc\x81\t\tx\nabcdefgh\ty' \
		$'é               x\nabcdefgh        y'
	check "tabs cost what letters do" tabs_cost_what_letters_do
	check "plain text loads no library" plain_text_loads_no_library
}
