# SPDX-License-Identifier: (GPL-2.0-only OR BSD-2-Clause)
%YAML 1.2
---
$id: http://devicetree.org/schemas/display/samsung,ks0108.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: Samsung KS0108 graphic LCD on GPIOs

maintainers:
  - The ks0108-drm project <maintainers@ks0108-drm.example>

description:
  A KS0108 module whose parallel bus is wired to GPIOs.

allOf:
  - $ref: samsung,ks0108-common.yaml#

properties:
  compatible:
    const: samsung,ks0108

  data-gpios:
    description: DB0 to DB7.
    minItems: 8
    maxItems: 8

  enable-gpios:
    description: E, the strobe of the bus. A chip latches a write as E falls.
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

  power-supply:
    description: The module's 5 V supply, VDD.

  samsung,readable:
    description:
      The host survives the 5 V that the module drives during a read, because
      the host tolerates 5 V or has a level shifter. The shifter's direction may
      follow R/W.
    type: boolean

required:
  - compatible
  - data-gpios
  - enable-gpios
  - rs-gpios

dependencies:
  samsung,readable: [rw-gpios]

unevaluatedProperties: false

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
