# SPDX-License-Identifier: (GPL-2.0-only OR BSD-2-Clause)
%YAML 1.2
---
$id: http://devicetree.org/schemas/display/dafulai,dfl-d108.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: Dafulai DFL-D108 UART bridge to a KS0108 graphic LCD

maintainers:
  - The ks0108-drm project <maintainers@ks0108-drm.example>

description:
  The DFL-D108 receives at 4800 baud and drives a 128x64 or 192x64 panel. Its
  node is the child of a UART.

allOf:
  - $ref: samsung,ks0108-common.yaml#

properties:
  compatible:
    const: dafulai,dfl-d108

  dafulai,select-bytes:
    description:
      The graphic-mode commands that set CS1, clear CS1, set CS2, clear CS2 and,
      on a 192x64 panel, set CS3 and clear CS3, from the vendor's command table.
    $ref: /schemas/types.yaml#/definitions/uint8-array
    minItems: 4
    maxItems: 6

  dafulai,out2-backlight:
    description: The Out2 pin switches the backlight, which is on while it is set.
    type: boolean

  samsung,width:
    description: The bridge supports only these two widths.
    $ref: /schemas/types.yaml#/definitions/uint32
    enum: [128, 192]

  samsung,invert:
    description: See samsung,ks0108-common.yaml.
    type: boolean

  backlight: true
  height-mm: true
  rotation: true
  width-mm: true

required:
  - compatible
  - dafulai,select-bytes

additionalProperties: false

examples:
  - |
    serial {
        display {
            compatible = "dafulai,dfl-d108";
            /* Placeholders, not the real commands */
            dafulai,select-bytes = /bits/ 8 <0x01 0x02 0x03 0x04>;
            dafulai,out2-backlight;
        };
    };
