# SPDX-License-Identifier: (GPL-2.0-only OR BSD-2-Clause)
%YAML 1.2
---
$id: http://devicetree.org/schemas/display/samsung,ks0073.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: Samsung KS0073 character LCD on SPI

maintainers:
  - The ks0108-drm project <maintainers@ks0108-drm.example>

description:
  The KS0073 takes HD44780 commands, in serial mode over SPI mode 3. Its reply
  line need not be connected.

allOf:
  - $ref: /schemas/spi/spi-peripheral-props.yaml#
  - if:
      properties:
        display-height-chars:
          const: 4
    then:
      properties:
        display-width-chars:
          maximum: 20

properties:
  compatible:
    const: samsung,ks0073

  reg:
    maxItems: 1

  spi-max-frequency:
    maximum: 500000

  display-height-chars:
    description: Number of lines.
    $ref: /schemas/types.yaml#/definitions/uint32
    enum: [1, 2, 4]

  display-width-chars:
    description: Number of characters in a line.
    $ref: /schemas/types.yaml#/definitions/uint32
    minimum: 1
    maximum: 40

required:
  - compatible
  - reg
  - display-height-chars
  - display-width-chars

unevaluatedProperties: false

examples:
  - |
    spi {
        #address-cells = <1>;
        #size-cells = <0>;

        display@0 {
            compatible = "samsung,ks0073";
            reg = <0>;
            spi-max-frequency = <500000>;
            display-height-chars = <2>;
            display-width-chars = <24>;
        };
    };
