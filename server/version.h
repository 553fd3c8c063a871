#pragma once

#define NM_VERSION "0.1.0"
#define NM_BLENDER_VERSION "5.2"
