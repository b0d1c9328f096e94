using VarPro.ML.Support;

namespace VarPro.ML.Tests.Engine;

public class ProbabilityTests
{
    [Theory]
    [InlineData(0, 0.5)]
    [InlineData(1.959963985, 0.025)]
    [InlineData(3, 1.349898032e-3)]
    [InlineData(6, 9.865876450e-10)]
    public void NormalTailsMatchTheTables(double z, double tail) => Assert.Equal(Math.Log(tail), Probabilities.LogNormalTail(z), 1e-7);

    [Theory]
    [InlineData(3.841, 1, 0.05)]
    [InlineData(9.210, 2, 0.01)]
    [InlineData(16.266, 3, 0.001)]
    [InlineData(7.261, 15, 0.95)]
    [InlineData(26.296, 16, 0.05)]
    [InlineData(149.449, 100, 0.001)]
    public void ChiSquareTailsMatchTheTables(double statistic, int freedom, double tail) =>
        Assert.Equal(-Math.Log(tail), Probabilities.NegLogP(statistic, freedom), 1e-3);

    [Fact]
    public void TailsTooSmallForADoubleStayFinite()
    {
        // With two degrees of freedom the tail is exp(-x / 2), and a statistic at its own mean is near the median.
        Assert.Equal(5e5, Probabilities.NegLogP(1e6, 2), 1e-6);
        Assert.Equal(Math.Log(2), Probabilities.NegLogP(5001, 5001), 0.01);
    }

    [Fact]
    public void QValuesMatchAHandWorkedCase() =>
        Assert.Equal([0.05, 0.025, 0.05, 0.5, 0.025], Probabilities.QValues([0.04, 0.005, 0.035, 0.5, 0.01]).Select(q => Math.Round(q, 9)));
}
