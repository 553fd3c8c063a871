// The soft light that a model stands in and reflects. It is a formula, because filtering an environment map stalls a
// machine without a GPU for seconds, and every canvas would need its own.
import type { MeshStandardMaterial } from "three";

const ROOM = /* glsl */ `
  // A lamp's reflection spreads with roughness, and keeps its energy.
  float lamp(vec3 way, vec3 place, float spread) {
    return exp((dot(way, normalize(place)) - 1.0) / spread) / spread;
  }

  vec3 room(vec3 seen, float roughness) {
    vec3 way = normalize((vec4(seen, 0.0) * viewMatrix).xyz);
    float spread = 0.02 + 0.45 * pow(roughness, 3.0), horizon = 0.1 + roughness * roughness;
    return mix(vec3(0.28, 0.26, 0.24), vec3(0.42, 0.44, 0.48), smoothstep(-horizon, horizon, way.y))
      + 0.22 * lamp(way, vec3(1.0, 0.35, 0.3), spread)
      + 0.14 * lamp(way, vec3(-0.3, 0.2, 1.0), spread)
      + 0.12 * lamp(way, vec3(-0.8, 0.4, -0.6), spread)
      + 0.10 * lamp(way, vec3(0.2, 1.0, -0.4), spread);
  }`;

const LIGHT = /* glsl */ `
  iblIrradiance += PI * room(geometryNormal, 1.0);
  radiance += room(reflect(-geometryViewDir, geometryNormal), material.roughness);`;

export function lightByRoom(material: MeshStandardMaterial): void {
  material.onBeforeCompile = (shader) => {
    shader.fragmentShader = shader.fragmentShader
      .replace("void main() {", `${ROOM}\n$&`)
      .replace("#include <lights_fragment_maps>", `$&\n${LIGHT}`);
  };
}
