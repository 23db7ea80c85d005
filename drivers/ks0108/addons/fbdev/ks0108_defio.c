// SPDX-License-Identifier: GPL-2.0
/*
 * Deferred I/O: drawing through a mapping, and fsync().
 *
 * fsync() only flushes the fb_deferred_io callback, so the callback must wait until
 * the frame is on the panel. The callback runs under a lock that the page faults of
 * fb_deferred_io_mmap() also take, so a program that draws would stall during each
 * frame. To avoid that, this file tracks the mappings itself. Submitting a frame
 * unmaps the pages, and the next write fault marks the start of a new frame.
 */

#include <linux/fdtable.h>
#include <linux/mm.h>
#include <linux/pagemap.h>
#include <linux/slab.h>
#include <linux/vmalloc.h>

#include "ks0108_fbdev.h"

/* From a frame's first write until it is submitted: enough to draw, and under 1/60 s. */
#define KS0108_DRAWING_MS	10
/* Several jiffies at any HZ, so that the callback can tell when fsync() has run it early */
#define KS0108_CALLBACK_MS	50

/* All mappings through one device node */
struct ks0108_mapping {
	struct list_head node;
	struct ks0108_fbdev *fbdev;
	struct address_space *space;
	atomic_t vmas;
};

/* Submit the frame whose deadline is @due, unless another caller has already done so. */
static void ks0108_submit_mappings(struct ks0108_fbdev *fbdev, ktime_t due)
{
	struct ks0108_mapping *mapping;

	guard(mutex)(&fbdev->mappings_lock);

	if (!due || atomic64_cmpxchg(&fbdev->mmap_due, due, 0) != due)
		return;

	/* Wait for write faults in progress. Each keeps its page locked until it is mapped. */
	for (size_t offset = 0; offset < fbdev->shadow_size; offset += PAGE_SIZE) {
		lock_page(vmalloc_to_page(fbdev->shadow + offset));
		unlock_page(vmalloc_to_page(fbdev->shadow + offset));
	}

	list_for_each_entry(mapping, &fbdev->mappings, node)
		unmap_mapping_range(mapping->space, 0, 0, false);
	ks0108_submit_all(fbdev);
}

static void ks0108_mmap_work(struct work_struct *work)
{
	struct ks0108_fbdev *fbdev = container_of(work, struct ks0108_fbdev, mmap_work);
	ktime_t due = atomic64_read(&fbdev->mmap_due);

	/* Use an hrtimer: jiffies are too coarse for 60 frames a second. */
	do {
		set_current_state(TASK_IDLE);
	} while (schedule_hrtimeout(&due, HRTIMER_MODE_ABS));

	ks0108_submit_mappings(fbdev, due);
}

/* Submit early if the task that drew the frame waits for vblank or closes the device. */
void ks0108_defio_frame_done(struct ks0108_fbdev *fbdev)
{
	if (READ_ONCE(fbdev->drawing_task) == current)
		ks0108_submit_mappings(fbdev, atomic64_read(&fbdev->mmap_due));
}

/*
 * If the callback runs early, fsync() has flushed it, so the frame is complete. Otherwise
 * a program may still be drawing, and its frame is submitted at the usual deadline.
 */
static void ks0108_defio_callback(struct fb_info *info, struct list_head *pages)
{
	struct ks0108_fbdev *fbdev = info->par;
	bool drawing;

	if (time_before(jiffies, READ_ONCE(fbdev->callback_due)))
		ks0108_submit_mappings(fbdev, atomic64_read(&fbdev->mmap_due));

	scoped_guard(mutex, &fbdev->mappings_lock)
		drawing = atomic64_read(&fbdev->mmap_due);
	if (drawing)
		flush_work(&fbdev->mmap_work);
	ks0108_wait_for_frame(fbdev->lcd);
}

/*
 * Make the next fsync() on @file fail while the panel cannot be reached. The callback
 * cannot return an error, so set the writeback error that all files of the node share.
 */
static int ks0108_update_file_error(const void *data, struct file *file, unsigned int fd)
{
	const struct ks0108_fbdev *fbdev = data;
	errseq_t seen = 0;

	if (!S_ISCHR(file_inode(file)->i_mode) || file->private_data != fbdev->info)
		return 0;

	if (READ_ONCE(fbdev->lcd->failing)) {
		/* Mark the error as seen, so that files which are opened later do not get it. */
		filemap_set_wb_err(file->f_mapping, -EIO);
		errseq_check_and_advance(&file->f_mapping->wb_err, &seen);
	} else if (file_check_and_advance_wb_err(file)) {
		fb_dbg(fbdev->info, "forgetting a fault that is over\n");
	}

	return 0;
}

/* Schedule the callback for fsync() to flush. @file is NULL from fb_ops, which lack it. */
void ks0108_defio_written(struct ks0108_fbdev *fbdev, struct file *file)
{
	unsigned long due = jiffies + fbdev->defio.delay;

	/* Search the task's files only if this panel has ever failed. */
	if (file)
		ks0108_update_file_error(fbdev, file, 0);
	else if (READ_ONCE(fbdev->lcd->addons->failed_attempts))
		iterate_fd(current->files, 0, ks0108_update_file_error, fbdev);

	if (schedule_delayed_work(&fbdev->info->deferred_work, fbdev->defio.delay))
		WRITE_ONCE(fbdev->callback_due, due);
}

static vm_fault_t ks0108_vm_fault(struct vm_fault *vmf)
{
	struct ks0108_mapping *mapping = vmf->vma->vm_private_data;

	if (vmf->pgoff >= mapping->fbdev->shadow_size >> PAGE_SHIFT)
		return VM_FAULT_SIGBUS;

	vmf->page = vmalloc_to_page(mapping->fbdev->shadow + (vmf->pgoff << PAGE_SHIFT));
	get_page(vmf->page);

	return 0;
}

static vm_fault_t ks0108_vm_page_mkwrite(struct vm_fault *vmf)
{
	struct ks0108_mapping *mapping = vmf->vma->vm_private_data;
	struct ks0108_fbdev *fbdev = mapping->fbdev;

	lock_page(vmf->page);
	if (!atomic64_cmpxchg(&fbdev->mmap_due, 0, ktime_add_ms(ktime_get(), KS0108_DRAWING_MS))) {
		WRITE_ONCE(fbdev->drawing_task, current);
		queue_work(system_highpri_wq, &fbdev->mmap_work);
	}
	ks0108_defio_written(fbdev, vmf->vma->vm_file);

	return VM_FAULT_LOCKED;
}

static void ks0108_vm_open(struct vm_area_struct *vma)
{
	struct ks0108_mapping *mapping = vma->vm_private_data;

	atomic_inc(&mapping->vmas);
}

static void ks0108_vm_close(struct vm_area_struct *vma)
{
	struct ks0108_mapping *mapping = vma->vm_private_data;

	guard(mutex)(&mapping->fbdev->mappings_lock);

	if (atomic_dec_and_test(&mapping->vmas)) {
		list_del(&mapping->node);
		kfree(mapping);
	}
}

static const struct vm_operations_struct ks0108_vm_ops = {
	.open = ks0108_vm_open,
	.close = ks0108_vm_close,
	.fault = ks0108_vm_fault,
	.page_mkwrite = ks0108_vm_page_mkwrite,
};

int ks0108_fb_mmap(struct fb_info *info, struct vm_area_struct *vma)
{
	struct ks0108_fbdev *fbdev = info->par;
	struct ks0108_mapping *mapping;

	guard(mutex)(&fbdev->mappings_lock);

	list_for_each_entry(mapping, &fbdev->mappings, node)
		if (mapping->space == vma->vm_file->f_mapping)
			goto found;

	mapping = kzalloc_obj(*mapping);
	if (!mapping)
		return -ENOMEM;

	mapping->fbdev = fbdev;
	mapping->space = vma->vm_file->f_mapping;
	list_add(&mapping->node, &fbdev->mappings);
found:
	/* Without VM_MIXEDMAP, the kernel takes these vmalloc pages for reclaimable memory. */
	vm_flags_set(vma, VM_DONTEXPAND | VM_DONTDUMP | VM_MIXEDMAP);
	vma->vm_ops = &ks0108_vm_ops;
	vma->vm_private_data = mapping;
	ks0108_vm_open(vma);

	return 0;
}

int ks0108_defio_init(struct ks0108_fbdev *fbdev)
{
	fbdev->defio.delay = msecs_to_jiffies(KS0108_CALLBACK_MS);
	fbdev->defio.deferred_io = ks0108_defio_callback;
	fbdev->info->fbdefio = &fbdev->defio;
	mutex_init(&fbdev->mappings_lock);
	INIT_LIST_HEAD(&fbdev->mappings);
	INIT_WORK(&fbdev->mmap_work, ks0108_mmap_work);

	return fb_deferred_io_init(fbdev->info);
}

/*
 * Programs can still write to old mappings, so the work items must not run again.
 * On Raspberry Pi's kernel, fb_deferred_io_cleanup() may leave the callback pending.
 */
void ks0108_defio_stop(struct ks0108_fbdev *fbdev)
{
	disable_delayed_work_sync(&fbdev->info->deferred_work);
	disable_work_sync(&fbdev->mmap_work);
}
