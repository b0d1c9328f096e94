namespace VarPro.ML.Tests.Support;

internal static class Fixtures
{
    public static string PathOf(string name) => Path.Combine(RealData.Repository, "tests", "VarPro.ML.Tests", "Fixtures", name);
}
