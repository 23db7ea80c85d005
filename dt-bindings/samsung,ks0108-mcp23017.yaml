# SPDX-License-Identifier: (GPL-2.0-only OR BSD-2-Clause)
%YAML 1.2
---
$id: http://devicetree.org/schemas/display/samsung,ks0108-mcp23017.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: Samsung KS0108 graphic LCD with an MCP23017 or MCP23S17 backpack

maintainers:
  - The ks0108-drm project <maintainers@ks0108-drm.example>

description:
  A KS0108 module that has a Microchip port expander to itself, an MCP23017 on
  I2C or an MCP23S17 on SPI. DB0 to DB7 are on GPB0 to GPB7, and the other lines
  on pins of port A. In a property that is optional, a pin of 255 is not wired.
  For an expander that is shared with other devices, use samsung,ks0108.yaml.

allOf:
  - $ref: samsung,ks0108-common.yaml#
  - if:
      properties:
        compatible:
          const: samsung,ks0108-mcp23s17
    then:
      $ref: /schemas/spi/spi-peripheral-props.yaml#
    else:
      properties:
        samsung,expander-address: false

properties:
  compatible:
    enum:
      - samsung,ks0108-mcp23017
      - samsung,ks0108-mcp23s17

  reg:
    maxItems: 1

  spi-max-frequency:
    maximum: 10000000

  samsung,expander-address:
    description: The levels of an MCP23S17's pins A2 to A0.
    $ref: /schemas/types.yaml#/definitions/uint32
    maximum: 7
    default: 0

  samsung,enable-pin:
    description: E.
    $ref: /schemas/types.yaml#/definitions/uint32
    maximum: 7

  samsung,rs-pin:
    description: RS, also called D/I.
    $ref: /schemas/types.yaml#/definitions/uint32
    maximum: 7

  samsung,rw-pin:
    description: R/W, unless it is grounded.
    $ref: /schemas/types.yaml#/definitions/uint32
    enum: [0, 1, 2, 3, 4, 5, 6, 7, 255]

  samsung,reset-pin:
    description: The reset line of all chips, which is active low.
    $ref: /schemas/types.yaml#/definitions/uint32
    enum: [0, 1, 2, 3, 4, 5, 6, 7, 255]

  samsung,backlight-pin:
    description: A line that lights the backlight while it is high.
    $ref: /schemas/types.yaml#/definitions/uint32
    enum: [0, 1, 2, 3, 4, 5, 6, 7, 255]

  samsung,cs-pins:
    description: The select lines. Those that are not wired come last.
    $ref: /schemas/types.yaml#/definitions/uint32-array
    minItems: 1
    maxItems: 6
    items:
      enum: [0, 1, 2, 3, 4, 5, 6, 7, 255]

  samsung,cs-active-low:
    description: All select lines are active low.
    type: boolean

  samsung,sequential:
    description:
      Besides its common meaning, this also suits an expander that fails with
      more than one strobe in a transfer.
    type: boolean

required:
  - compatible
  - reg
  - samsung,enable-pin
  - samsung,rs-pin

unevaluatedProperties: false

examples:
  - |
    i2c {
        #address-cells = <1>;
        #size-cells = <0>;

        display@20 {
            compatible = "samsung,ks0108-mcp23017";
            reg = <0x20>;
            samsung,enable-pin = <5>;
            samsung,rs-pin = <7>;
            samsung,cs-pins = <4 3>;
            samsung,rw-pin = <6>;
            samsung,reset-pin = <2>;
            samsung,backlight-pin = <1>;
        };
    };
  - |
    spi {
        #address-cells = <1>;
        #size-cells = <0>;

        display@0 {
            compatible = "samsung,ks0108-mcp23s17";
            reg = <0>;
            spi-max-frequency = <8000000>;
            samsung,expander-address = <4>;
            samsung,enable-pin = <4>;
            samsung,rs-pin = <2>;
            samsung,cs-pins = <0 1>;
            samsung,cs-active-low;
        };
    };
