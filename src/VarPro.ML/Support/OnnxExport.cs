using System.Diagnostics;

namespace VarPro.ML.Support;

/// <summary>
/// ML.NET's export stops at a step that it cannot write, and then fails on a missing key or writes a graph with no model. It offers a
/// transformer no say, and only calls Transform, so the caller's name is the one sign that an export has begun.
/// </summary>
internal static class OnnxExport
{
    public static bool IsUnderWay() =>
        Array.Exists(new StackTrace().GetFrames(), frame => frame.GetMethod()?.DeclaringType?.Name == "OnnxExportExtensions");
}
