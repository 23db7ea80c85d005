# SPDX-License-Identifier: (GPL-2.0-only OR BSD-2-Clause)
%YAML 1.2
---
$id: http://devicetree.org/schemas/display/samsung,ks0108-common.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: Common properties of Samsung KS0108 graphic LCD modules

maintainers:
  - The ks0108-drm project <maintainers@ks0108-drm.example>

description:
  A KS0108 (also HD61202, S6B0108, NT7108, AX6108, KS0708) drives 64x64
  monochrome pixels. A module has up to eight of these chips, which are counted
  from the top left, row by row. The chips share every line of a parallel bus
  except their chip selects. These properties describe the module, however that
  bus is connected. This schema does not reference panel-common.yaml, in which
  enable-gpios is a power switch and not the bus's strobe.

properties:
  backlight:
    description: The backlight of the module.
    $ref: /schemas/types.yaml#/definitions/phandle

  rotation:
    description: How far the module is mounted turned counter-clockwise, in degrees.
    $ref: /schemas/types.yaml#/definitions/uint32
    enum: [0, 90, 180, 270]
    default: 0

  width-mm:
    description: Width of the visible area, before rotation.

  height-mm:
    description: Height of the visible area, before rotation.

  samsung,width:
    description: Width in pixels, before rotation.
    $ref: /schemas/types.yaml#/definitions/uint32
    minimum: 8
    maximum: 512
    default: 128

  samsung,height:
    description: Height in pixels, before rotation.
    $ref: /schemas/types.yaml#/definitions/uint32
    minimum: 8
    maximum: 512
    default: 64

  samsung,chip-selects:
    description:
      A different value for each chip. To select the chip, line n is driven to
      the logical level of bit n. By default, each chip has a line of its own
      (1, 2, 4, ...).
    $ref: /schemas/types.yaml#/definitions/uint32-array
    minItems: 1
    maxItems: 8
    items:
      maximum: 255

  samsung,busy-time-ns:
    description:
      Time from E falling until the same chip accepts the next strobe. A driver
      that measures this time must not go below the value given here.
    minimum: 1000
    maximum: 1000000
    default: 20000

  samsung,enable-time-ns:
    description:
      The least time for which E must stay high, and low. The set-up and hold
      times scale with this time.
    minimum: 450
    maximum: 100000
    default: 700

  samsung,sequential:
    description:
      The module fails if one chip is selected while another chip is busy, or if
      the start line is not 0.
    type: boolean

  samsung,invert:
    description:
      A set bit makes a pixel darker than the background, as on a positive panel.
      So the picture's dark pixels set their bits.
    type: boolean

additionalProperties: true
