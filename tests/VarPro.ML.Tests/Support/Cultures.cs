using System.Globalization;

namespace VarPro.ML.Tests.Support;

internal static class Cultures
{
    /// <summary>The culture follows the work onto the threads that it starts.</summary>
    public static T In<T>(string culture, Func<T> work)
    {
        CultureInfo before = CultureInfo.CurrentCulture;
        CultureInfo.CurrentCulture = CultureInfo.GetCultureInfo(culture, predefinedOnly: true);
        try
        {
            Assert.Equal(culture.Length == 0 ? "." : ",", CultureInfo.CurrentCulture.NumberFormat.NumberDecimalSeparator);
            return work();
        }
        finally
        {
            CultureInfo.CurrentCulture = before;
        }
    }
}
