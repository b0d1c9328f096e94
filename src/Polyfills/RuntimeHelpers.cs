namespace System.Runtime.CompilerServices;

/// <summary>
/// The compiler looks here for the range of an array. This hides the framework's class, and so passes on its other calls.
/// </summary>
internal static class RuntimeHelpers
{
    private static readonly Type Hidden = typeof(object).Assembly.GetType(typeof(RuntimeHelpers).FullName, throwOnError: true);

    private static readonly Action<Array, RuntimeFieldHandle> Initialize =
        (Action<Array, RuntimeFieldHandle>)
            Delegate.CreateDelegate(typeof(Action<Array, RuntimeFieldHandle>), Hidden, nameof(InitializeArray));

    public static int OffsetToStringData { get; } = (int)Hidden.GetProperty(nameof(OffsetToStringData)).GetValue(null);

    public static void InitializeArray(Array array, RuntimeFieldHandle data) => Initialize(array, data);

    public static T[] GetSubArray<T>(T[] array, Range range) => array.AsSpan(range).ToArray();
}
