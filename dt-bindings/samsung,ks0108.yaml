# SPDX-License-Identifier: (GPL-2.0-only OR BSD-2-Clause)
%YAML 1.2
---
$id: http://devicetree.org/schemas/display/samsung,ks0108.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: Samsung KS0108 graphic LCD on GPIOs

maintainers:
  - The ks0108-drm project <maintainers@ks0108-drm.example>

description:
  A KS0108 (also HD61202, S6B0108, NT7108, AX6108, KS0708) drives 64x64
  monochrome dots. A module has up to eight of them, counted from the top left
  row by row, which share every line of a parallel bus but their selects.

allOf:
  - $ref: panel/panel-common.yaml#

properties:
  compatible:
    const: samsung,ks0108

  data-gpios:
    description: DB0 to DB7.
    minItems: 8
    maxItems: 8

  enable-gpios:
    description: E. A write is latched as it falls.
    maxItems: 1

  rs-gpios:
    description: RS, also called D/I. It is active for data.
    maxItems: 1

  cs-gpios:
    description: The select lines. A module of one chip may have none.
    minItems: 1
    maxItems: 8

  rw-gpios:
    description: R/W, unless it is grounded. It is active for a read.
    maxItems: 1

  reset-gpios:
    description: The reset line of all chips, which is active low.
    maxItems: 1

  samsung,width:
    description: Width in dots, before rotation.
    $ref: /schemas/types.yaml#/definitions/uint32
    minimum: 8
    maximum: 512
    default: 128

  samsung,height:
    description: Height in dots, before rotation.
    $ref: /schemas/types.yaml#/definitions/uint32
    minimum: 8
    maximum: 512
    default: 64

  samsung,chip-selects:
    description:
      A different value for each chip, in which bit n is the logical level of
      select line n. By default each chip has a line of its own (1, 2, 4, ...).
    $ref: /schemas/types.yaml#/definitions/uint32-array
    minItems: 1
    maxItems: 8
    items:
      maximum: 255

  samsung,busy-time-ns:
    description:
      Time from E falling to the same chip's next E rising. On a readable bus
      the time can be measured, and a value given here is its lower limit.
    minimum: 1000
    maximum: 1000000
    default: 20000

  samsung,enable-time-ns:
    description:
      Time that E is high, and low. Set-up and hold times scale with it.
    minimum: 450
    maximum: 100000
    default: 700

  samsung,sequential:
    description:
      The module fails if one chip is selected while another is busy, or if
      the start line is not 0.
    type: boolean

  samsung,readable:
    description:
      The host survives the 5 V that the module drives in a read, because it
      tolerates them or has a level shifter. The shifter's direction may follow
      R/W.
    type: boolean

  samsung,invert:
    description: A dark pixel sets its bit, as suits a positive panel.
    type: boolean

  backlight: true
  height-mm: true
  power-supply: true
  rotation: true
  width-mm: true

required:
  - compatible
  - data-gpios
  - enable-gpios
  - rs-gpios

dependencies:
  samsung,readable: [rw-gpios]

additionalProperties: false

examples:
  - |
    #include <dt-bindings/gpio/gpio.h>

    display {
        compatible = "samsung,ks0108";
        data-gpios = <&gpio 20 GPIO_ACTIVE_HIGH>, <&gpio 21 GPIO_ACTIVE_HIGH>,
                     <&gpio 22 GPIO_ACTIVE_HIGH>, <&gpio 23 GPIO_ACTIVE_HIGH>,
                     <&gpio 24 GPIO_ACTIVE_HIGH>, <&gpio 25 GPIO_ACTIVE_HIGH>,
                     <&gpio 26 GPIO_ACTIVE_HIGH>, <&gpio 27 GPIO_ACTIVE_HIGH>;
        enable-gpios = <&gpio 17 GPIO_ACTIVE_HIGH>;
        rs-gpios = <&gpio 16 GPIO_ACTIVE_HIGH>;
        cs-gpios = <&gpio 5 GPIO_ACTIVE_HIGH>, <&gpio 6 GPIO_ACTIVE_HIGH>;
        reset-gpios = <&gpio 4 GPIO_ACTIVE_LOW>;
        samsung,width = <192>;
        samsung,chip-selects = <0 1 2>;
        samsung,busy-time-ns = <30000>;
        backlight = <&backlight>;
    };
