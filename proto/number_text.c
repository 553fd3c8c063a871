// Floats follow Raffaello Giulietti, "The Schubfach way to render doubles".
#include "proto/number_text.h"

#include <math.h>
#include <string.h>

enum { FRACTION_BITS = 23, EXPONENT_BIAS = 150, LEAST_POWER = -31 };

// 10^-31 to 10^45, each scaled by a power of two to fill 64 bits and rounded up.
static const uint64_t powers_of_ten[] = {
    0x81ceb32c4b43fcf5, 0xa2425ff75e14fc32, 0xcad2f7f5359a3b3f, 0xfd87b5f28300ca0e, 0x9e74d1b791e07e49,
    0xc612062576589ddb, 0xf79687aed3eec552, 0x9abe14cd44753b53, 0xc16d9a0095928a28, 0xf1c90080baf72cb2,
    0x971da05074da7bef, 0xbce5086492111aeb, 0xec1e4a7db69561a6, 0x9392ee8e921d5d08, 0xb877aa3236a4b44a,
    0xe69594bec44de15c, 0x901d7cf73ab0acda, 0xb424dc35095cd810, 0xe12e13424bb40e14, 0x8cbccc096f5088cc,
    0xafebff0bcb24aaff, 0xdbe6fecebdedd5bf, 0x89705f4136b4a598, 0xabcc77118461cefd, 0xd6bf94d5e57a42bd,
    0x8637bd05af6c69b6, 0xa7c5ac471b478424, 0xd1b71758e219652c, 0x83126e978d4fdf3c, 0xa3d70a3d70a3d70b,
    0xcccccccccccccccd, 0x8000000000000000, 0xa000000000000000, 0xc800000000000000, 0xfa00000000000000,
    0x9c40000000000000, 0xc350000000000000, 0xf424000000000000, 0x9896800000000000, 0xbebc200000000000,
    0xee6b280000000000, 0x9502f90000000000, 0xba43b74000000000, 0xe8d4a51000000000, 0x9184e72a00000000,
    0xb5e620f480000000, 0xe35fa931a0000000, 0x8e1bc9bf04000000, 0xb1a2bc2ec5000000, 0xde0b6b3a76400000,
    0x8ac7230489e80000, 0xad78ebc5ac620000, 0xd8d726b7177a8000, 0x878678326eac9000, 0xa968163f0a57b400,
    0xd3c21bcecceda100, 0x84595161401484a0, 0xa56fa5b99019a5c8, 0xcecb8f27f4200f3a, 0x813f3978f8940985,
    0xa18f07d736b90be6, 0xc9f2c9cd04674edf, 0xfc6f7c4045812297, 0x9dc5ada82b70b59e, 0xc5371912364ce306,
    0xf684df56c3e01bc7, 0x9a130b963a6c115d, 0xc097ce7bc90715b4, 0xf0bdc21abb48db21, 0x96769950b50d88f5,
    0xbc143fa4e250eb32, 0xeb194f8e1ae525fe, 0x92efd1b8d0cf37bf, 0xb7abc627050305ae, 0xe596b7b0c643c71a,
    0x8f7e32ce7bea5c70, 0xb35dbf821ae4f38c,
};

// digits * 10^exponent
typedef struct decimal {
    uint32_t digits;
    int exponent;
} decimal;

// The product's top word, made odd if it is inexact so that comparisons with even numbers stay exact.
static uint32_t scale_to_odd(uint64_t power, uint32_t value) {
    unsigned __int128 product = (unsigned __int128)power * value;
    return (uint32_t)(product >> 64) | ((uint32_t)(product >> 32) > 1);
}

// `bits` are those of a positive, finite float.
static decimal shortest_decimal(uint32_t bits) {
    // 7.038531e-26 is nearest to this float, but a reader that rounds to a double first arrives at the next one.
    if (bits == 0x15ae43fd)
        return (decimal){70385307, -33};

    uint32_t fraction = bits & ((1U << FRACTION_BITS) - 1);
    int biased = (int)(bits >> FRACTION_BITS);
    uint32_t significand = biased ? fraction | 1U << FRACTION_BITS : fraction;
    int binary_exponent = NM_MAX(biased, 1) - EXPONENT_BIAS;
    bool lower_is_closer = fraction == 0 && biased > 1;

    // Logarithms in fixed point: log10(2), log10(4/3) and log2(10).
    int exponent = (binary_exponent * 1262611 - (lower_is_closer ? 524031 : 0)) >> 22;
    int shift = binary_exponent + ((-exponent * 1741647) >> 19) + 1;
    uint64_t power = powers_of_ten[-exponent - LEAST_POWER];

    // The value and the ends of the interval that rounds to it, in quarters of the last digit.
    uint32_t odd = significand & 1;
    uint32_t value = scale_to_odd(power, (4 * significand) << shift);
    uint32_t low = scale_to_odd(power, (4 * significand - 2 + lower_is_closer) << shift) + odd;
    uint32_t high = scale_to_odd(power, (4 * significand + 2) << shift) - odd;

    uint32_t digits = value / 4;
    uint32_t tens = digits / 10;
    bool down_fits = low <= 40 * tens;
    bool up_fits = 40 * tens + 40 <= high;
    if (tens > 0 && down_fits != up_fits)
        return (decimal){tens + up_fits, exponent + 1};

    down_fits = low <= 4 * digits;
    up_fits = 4 * digits + 4 <= high;
    uint32_t middle = 4 * digits + 2;
    bool nearer_up = value > middle || (value == middle && (digits & 1));
    return (decimal){digits + (down_fits != up_fits ? up_fits : nearer_up), exponent};
}

static int digit_count(uint32_t value) {
    static const uint32_t limits[] = {1, 10, 100, 1000, 10000, 100000, 1000000, 10000000, 100000000, 1000000000};
    int estimate = (32 - __builtin_clz(value | 1)) * 1233 >> 12;
    return estimate + ((value | 1) >= limits[estimate]);
}

static char *write_digits(char *out, uint32_t value, int count) {
#define DECADE(tens) tens "0" tens "1" tens "2" tens "3" tens "4" tens "5" tens "6" tens "7" tens "8" tens "9"
    static const char pairs[] = DECADE("0") DECADE("1") DECADE("2") DECADE("3") DECADE("4") DECADE("5") DECADE("6")
        DECADE("7") DECADE("8") DECADE("9");
    int left = count;
    for (; left >= 2; left -= 2, value /= 100)
        memcpy(out + left - 2, pairs + 2 * (size_t)(value % 100), 2);
    if (left)
        *out = (char)('0' + value);
    return out + count;
}

char *nm_int_text(char *out, int32_t value) {
    *out = '-';
    uint32_t magnitude = value < 0 ? -(uint32_t)value : (uint32_t)value;
    return write_digits(out + (value < 0), magnitude, digit_count(magnitude));
}

static char *write_with_point(char *out, uint32_t digits, int count, int whole_digits) {
    char *end = write_digits(out + 1, digits, count);
    for (int i = 0; i < whole_digits; i++)
        out[i] = out[i + 1];
    out[whole_digits] = '.';
    return end - (whole_digits == count);
}

// Plain from 0.0001 to below 1e9, and with an exponent beyond.
static char *write_decimal(char *out, decimal number) {
    while (number.digits % 10 == 0) {
        number.digits /= 10;
        number.exponent++;
    }
    int count = digit_count(number.digits);
    int whole_digits = count + number.exponent;
    if (whole_digits < -3 || whole_digits > 9) {
        out = write_with_point(out, number.digits, count, 1);
        *out = 'e';
        return nm_int_text(out + 1, whole_digits - 1);
    }
    if (whole_digits > 0 && whole_digits < count)
        return write_with_point(out, number.digits, count, whole_digits);
    memset(out, '0', NM_NUMBER_TEXT_MAX);
    if (whole_digits > 0)
        return write_digits(out, number.digits, count) + number.exponent;
    out[1] = '.';
    return write_digits(out + 2 - whole_digits, number.digits, count);
}

char *nm_float_text(char *out, float value) {
    if (!isfinite(value))
        return stpcpy(out, "null");
    // Many readers take -0 for the integer 0.
    if (value == 0)
        return stpcpy(out, signbit(value) ? "-0.0" : "0");
    uint32_t bits;
    memcpy(&bits, &value, sizeof bits);
    *out = '-';
    return write_decimal(out + (value < 0), shortest_decimal(bits & INT32_MAX));
}
