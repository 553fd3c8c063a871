// Gamma and Blackbody.
#include "core/base/simd_exponential.h"
#include "core/fields/lanes.h"
#include "core/nodes/node.h"

static const nm_socket outputs[] = {{"Color", NM_COLOR}};

enum { IN_COLOR, IN_GAMMA };
static const nm_socket gamma_inputs[] = {
    [IN_COLOR] = {"Color", NM_COLOR, {.color = {1, 1, 1, 1}}},
    [IN_GAMMA] = {"Gamma", NM_FLOAT, {.f = 1}},
};

static void apply_gamma(const nm_batch *batch) {
    NM_EACH_VECTOR (i, batch) {
        nm_vf exponent = nm_load_unpadded(batch, IN_GAMMA, 0, i);
        for (int channel = 0; channel < 3; channel++) {
            nm_vf value = nm_load_unpadded(batch, IN_COLOR, channel, i);
            nm_vf raised = nm_vf_pow(nm_vf_select(value > 0, value, nm_vf_splat(1)), exponent, false);
            nm_store_lane(batch, 0, channel, i, nm_vf_select(value > 0, raised, value));
        }
        nm_store_lane(batch, 0, 3, i, nm_load_lane(batch, IN_COLOR, 3, i));
    }
}

NM_NODE(ShaderNodeGamma, .label = "Gamma", .description = "Raises a colour's positive channels to a power.",
        .inputs = NM_LIST(gamma_inputs), .outputs = NM_LIST(outputs), .kernel = apply_gamma);

static const nm_socket blackbody_inputs[] = {{"Temperature", NM_FLOAT, {.f = 6500}}};

// A least-squares fit to Blender's colours at every kelvin. Each piece holds from its temperature on, and has for each
// channel the factors of the powers -1 to 3 of the temperature in thousands.
static const struct glow {
    float from;
    float factors[3][5];
} glows[] = {
    {0, {{0, 5.4132943f}}},
    {800, {{1.61918422f, 5.02997327f, -2.05011799f}}},
    {965, {{2.4884633f, 3.22619876f, -1.11330114f}, {-0.755994646f, 0.478306876f, 0.316729738f}}},
    {1167, {{3.34143308f, 1.76486605f, -0.486550667f}, {-1.02363945f, 0.936661907f, 0.120223596f}}},
    {1449,
     {{4.09461745f, 0.725731571f, -0.127446558f},
      {-1.2657133f, 1.2705452f, 0.00487335059f},
      {0, -0.3760082f, 0.1978482f}}},
    {1902,
     {{4.67028045f, 0.126703478f, 0.0291257895f},
      {-1.42529336f, 1.43972779f, -0.0401150419f},
      {0, -0.0222780905f, -0.250543157f, 0.175359497f, -0.0197075966f}}},
    {3315,
     {{4.59509142f, 0.1503452f, 0.0287495459f},
      {-1.1755483f, 1.30408028f, -0.0216378087f},
      {0, -0.738077527f, 0.386216362f, -0.0164216218f, -0.000161996289f}}},
    {6365,
     {{3.78717449f, 0.399075883f, 0.00935907689f},
      {-0.500799512f, 1.09098767f, -0.00459831969f},
      {0, -0.75233549f, 0.424098197f, -0.0273078746f, 0.000672650105f}}},
    {12000, {{0, 0.8262955f}, {0, 0.994508f}, {0, 1.5663077f}}},
};

static void blackbody(const nm_batch *batch) {
    for (int i = 0; i < batch->count; i++) {
        float kelvin = NM_GET(batch, 0, float, i), rgba[4] = {[3] = 1};
        const struct glow *glow = glows + NM_COUNT_OF(glows) - 1;
        while (glow > glows && !(kelvin >= glow->from))
            glow--;
        float t = NM_CLAMP(kelvin, 800, 12000) / 1000;
        for (int channel = 0; channel < 3; channel++) {
            const float *by = glow->factors[channel];
            float value = by[0] / t + by[1] + t * (by[2] + t * (by[3] + t * by[4]));
            rgba[channel] = NM_MAX(value, 0);
        }
        nm_put_element(batch, 0, i, rgba, sizeof rgba);
    }
}

NM_NODE(ShaderNodeBlackbody, .label = "Blackbody",
        .description = "The colour in which a body glows at a temperature in kelvins.",
        .difference = "The colour is always linear Rec. 709, whatever the file's working space.",
        .inputs = NM_LIST(blackbody_inputs), .outputs = NM_LIST(outputs), .kernel = blackbody);
