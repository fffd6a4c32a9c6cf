using CalGrid.Numerics.Sampling;
using CalGrid.Numerics.Simd;

namespace CalGrid.Numerics.Tests.Simd;

public sealed class LaneMathTests
{
    [Fact]
    public void ExpInRange_IsWithinTwoUnitsOfMathExp()
    {
        var random = new RandomStream(1, 0);
        for (var trial = 0; trial < 100_000; trial++)
        {
            var x = random.NextUniform(-700, 700) * (trial % 2 == 0 ? 1 : 0.002);
            var vector = LaneMath.ExpInRange(Lanes256.Of(x));
            Near.Relative(Math.Exp(x), Lanes.At(ref vector, 3), 4.5e-16, $"exp({x})");
        }
    }

    [Theory]
    [InlineData(1.0, 1.0, 0)]
    [InlineData(0.375, 1.5, -2)]
    [InlineData(5120, 1.25, 12)]
    public void SplitExponent_IsExact(double value, double mantissa, double exponent)
    {
        var mantissas = LaneMath.SplitExponent(Lanes128.Of(value), out var exponents);

        Assert.Equal((mantissa, exponent), (Lanes.At(ref mantissas, 1), Lanes.At(ref exponents, 1)));
    }

    [Fact]
    public void LogOfPositive_AndSinCosOfTurn_AreAsAccurateAsTheySay()
    {
        var random = new RandomStream(1, 0);
        for (var trial = 0; trial < 20_000; trial++)
        {
            var x = Math.Exp(random.NextUniform(-700, 700) * (trial % 2 == 0 ? 1 : 0.002));
            var turn = random.NextUniform(-0.5, 0.5);
            var log = LaneMath.LogOfPositive(Lanes256.Of(x));
            var sine = LaneMath.SinCosOfTurn(Lanes256.Of(turn), out var cosine);
            Near.Relative(Math.Log(x), Lanes.At(ref log, 2), 4.5e-16, $"ln({x})");
            Near.Absolute(double.SinPi(2 * turn), Lanes.At(ref sine, 1), 2e-15);
            Near.Absolute(double.CosPi(2 * turn), Lanes.At(ref cosine, 0), 2e-15);
        }
    }
}
