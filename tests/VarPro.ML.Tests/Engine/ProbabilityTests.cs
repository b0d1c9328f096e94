using VarPro.ML.Importance;

namespace VarPro.ML.Tests.Engine;

public class ProbabilityTests
{
    [Theory]
    [InlineData(0, 0.5)]
    [InlineData(-1, 0.841344746069)]
    [InlineData(1.959963985, 0.025)]
    [InlineData(3, 1.349898032e-3)]
    [InlineData(6, 9.865876450e-10)]
    public void NormalTailsMatchTheTables(double z, double tail) => Assert.Equal(1, Probabilities.NormalTail(z) / tail, 1e-7);

    [Fact]
    public void QValuesMatchAHandWorkedCase() =>
        Assert.Equal(
            [0.05, 0.025, 0.05, 0.5, 0.025],
            Probabilities.QValues([0.04, 0.005, 0.035, 0.5, 0.01], 5).Select(q => Math.Round(q, 9))
        );
}
